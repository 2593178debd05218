/**
 * The fixed header just before a record's origin. The origin is the base of both structures:
 *
 *   COMPACT    [lengths, reversed][NULL bitmap][version?][5-byte header] origin→[fields]
 *   REDUNDANT  [end offsets, reversed][version?][6-byte header]          origin→[fields]
 */
import { bitField, i16, named, struct, u16, type Explain } from '../bytes/struct';
import { counted } from '../bytes/words';

export const RecordType = { ORDINARY: 0, NODE_POINTER: 1, INFIMUM: 2, SUPREMUM: 3, MARIADB_INSTANT: 4 } as const;

const ifSet =
  (detail: string): Explain<number> =>
  (value) =>
    value ? { detail } : undefined;

const common = {
  instant: bitField(
    1,
    'instant_flag',
    'Set if a count of fields precedes the header (instant ADD COLUMN before 8.0.29).',
  ),
  versioned: bitField(1, 'version_flag', 'Set if a row version precedes the header (instant ADD or DROP COLUMN).'),
  deleted: bitField(
    1,
    'deleted_flag',
    'Set when the row is deleted; it stays in the chain until purge removes it.',
    ifSet('This record is delete-marked.'),
  ),
  minimum: bitField(
    1,
    'min_rec_flag',
    'Marks the first record of a B+tree level above the leaves.',
    ifSet('This record counts as lower than any key.'),
  ),
  owned: bitField(
    4,
    'n_owned',
    'In the last record of a directory group, how many records the group has.',
    (owned) => ({
      detail: owned ? `A slot points here, for a group of ${counted(owned, 'record')}.` : 'No slot points here.',
    }),
  ),
  heapNo: bitField(13, 'heap_no', "The record's place in the heap, counted in the order in which room was taken."),
};

const HEADER = {
  role: 'record-header',
  meaning: 'Flags, the place in the heap and the link to the next record.',
} as const;

export const compactHeader = struct(
  'record header',
  { ...HEADER, at: -5 },
  {
    ...common,
    type: bitField(
      3,
      'record_type',
      'Whether this is a row, a pointer to a child page, the infimum or the supremum.',
      named(['0, ordinary', '1, node pointer', '2, infimum', '3, supremum', '4, has instantly added columns']),
    ),
    next: i16('next_record', 'How far it is to the next record in key order.'),
  },
);

export const redundantHeader = struct(
  'record header',
  { ...HEADER, at: -6 },
  {
    ...common,
    fieldCount: bitField(10, 'n_fields', 'How many fields the record has.'),
    shortOffsets: bitField(1, '1byte_offs_flag', 'Set if each end offset takes one byte, clear if it takes two.'),
    next: u16('next_record', 'The offset in the page of the next record in key order.'),
  },
);

export type RecordHeader = typeof compactHeader | typeof redundantHeader;

export const headerOf = (compact: boolean): RecordHeader => (compact ? compactHeader : redundantHeader);

/** The four flags that share a byte with `n_owned`, as masks on that byte. Undo and redo log them as one. */
export const InfoBit = { INSTANT: 0x80, VERSIONED: 0x40, DELETED: 0x20, MINIMUM: 0x10 } as const;

export function infoBits(page: Buffer, origin: number, compact: boolean): number {
  return page[origin + (compact ? compactHeader.start : redundantHeader.start)] & 0xf0;
}

/** The origin of the next record, or 0 at the end of a list. A COMPACT distance wraps around the page. */
export function nextOrigin(page: Buffer, origin: number, compact: boolean): number {
  const stored = (page[origin - 2] << 8) | page[origin - 1];
  return compact && stored !== 0 ? (origin + stored) & (page.length - 1) : stored;
}
