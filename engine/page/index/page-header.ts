/** The Page Header of an index page, and the places that follow from it. */
import { offsetLink, segmentHeader } from '../../bytes/pointers';
import { bitField, named, struct, u16, u64 } from '../../bytes/struct';
import { compactHeader, redundantHeader } from '../../record/header';
import { fileHeader, fileTrailer } from '../file-header';

export const Direction = { LEFT: 1, RIGHT: 2, SAME_RECORD: 3, SAME_PAGE: 4, NONE: 5 } as const;

export const pageHeader = struct(
  'Page Header',
  { at: fileHeader.end, role: 'header', meaning: "The state of this page's records, and its place in the B+tree." },
  {
    slotCount: u16('PAGE_N_DIR_SLOTS', 'How many slots the directory has.'),
    heapTop: offsetLink('PAGE_HEAP_TOP', 'Where the records end and the free space starts.'),
    compact: bitField(
      1,
      'PAGE_IS_COMPACT',
      "The top bit of PAGE_N_HEAP's word: the format of the records.",
      named(['0, REDUNDANT', '1, COMPACT or later']),
    ),
    heapCount: bitField(15, 'PAGE_N_HEAP', 'How many records the heap holds: infimum, supremum and garbage included.'),
    free: offsetLink('PAGE_FREE', 'The first record of the garbage list, whose room an insert tries first.'),
    garbage: u16('PAGE_GARBAGE', 'How many bytes of the heap no record in the chain uses.'),
    lastInsert: offsetLink('PAGE_LAST_INSERT', 'The record that was inserted last; a delete resets it.'),
    direction: u16('PAGE_DIRECTION', 'On which side of the one before it the last insert went.', (value) => {
      const name = ['none', 'left', 'right', 'same record', 'same page', 'none'][value & 7];
      const detail = `MariaDB keeps in the upper bits the ${value >> 3} fields that the index had before an instant ALTER.`;
      return value > 7 ? { display: name, detail } : { display: name };
    }),
    directionCount: u16('PAGE_N_DIRECTION', 'How many inserts in a row went that way; a split takes it into account.'),
    recordCount: u16('PAGE_N_RECS', 'How many user records the chain holds, delete-marked ones included.'),
    maxTrxId: u64(
      'PAGE_MAX_TRX_ID',
      "On a secondary leaf, the highest transaction id that changed it; on MariaDB's clustered root, the AUTO_INCREMENT value.",
    ),
    level: u16('PAGE_LEVEL', 'How far above the leaves this page is.', (level) =>
      level === 0 ? { display: '0, a leaf' } : { detail: `Its records point to pages of level ${level - 1}.` },
    ),
    indexId: u64('PAGE_INDEX_ID', 'The index that this page belongs to.'),
    leafSegment: segmentHeader('PAGE_BTR_SEG_LEAF', "On the root: the segment that holds the index's leaves."),
    topSegment: segmentHeader('PAGE_BTR_SEG_TOP', 'On the root: the segment that holds the root and the inner pages.'),
  },
);

/** Where the two fixed records and the first user record lie. */
export interface Landmarks {
  infimum: number;
  supremum: number;
  heapStart: number;
}

/** `extra` is what precedes each origin. REDUNDANT's "supremum" ends in a zero byte, as "infimum" does in both. */
function landmarksFor(extra: number, supremumLength: number): Landmarks {
  const infimum = pageHeader.end + extra;
  const supremum = infimum + 8 + extra;
  return { infimum, supremum, heapStart: supremum + supremumLength };
}

const COMPACT = landmarksFor(compactHeader.byteLength, 8);
const REDUNDANT = landmarksFor(redundantHeader.byteLength + 1, 9);

export const landmarks = (compact: boolean): Landmarks => (compact ? COMPACT : REDUNDANT);

export const isCompact = (page: Buffer): boolean => page[pageHeader.compact.offset] >= 0x80;

export const directorySlot = struct(
  'slot',
  {},
  { origin: offsetLink('slot', 'Points to the last record of a group; a search bisects the slots.') },
).origin;

/** How many records a slot between the first and the last may own. */
export const MIN_GROUP = 4;
export const MAX_GROUP = 8;

/** The directory grows down from the trailer: slot 0 is last. */
export function slotOffset(pageSize: number, slot: number): number {
  return pageSize + fileTrailer.start - (slot + 1) * directorySlot.width;
}
