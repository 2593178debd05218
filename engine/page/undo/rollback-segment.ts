/** A rollback segment's header page, and the RSEG_ARRAY page that lists those of an undo tablespace. */
import { cover, group, isZero, unused, type Field } from '../../bytes/field';
import { FIL_NULL, listBase, pageLink, segmentHeader } from '../../bytes/pointers';
import { struct, u32, u64, type Placed } from '../../bytes/struct';
import { fileHeader, type BodyDescriber } from '../file-header';
import { PageType } from '../page-type';
import { describeSlots, paddedText, xid } from './members';
import { BINLOG_NAME_LENGTH, RSEG_SLOT_COUNT } from './trx-sys';

/** What MySQL puts in TRX_RSEG_MAX_SIZE. MariaDB, since 10.3, puts 0 there. */
export const RSEG_NO_LIMIT = 0xfffffffe;

export const rsegHeader = struct(
  'Rollback Segment Header',
  { at: fileHeader.end, role: 'header', meaning: 'Lists the undo logs of committed transactions.' },
  {
    maxSize: u32('TRX_RSEG_MAX_SIZE', 'The most pages that the rollback segment may take.', (size) =>
      size === 0
        ? { detail: 'MariaDB calls this field TRX_RSEG_FORMAT; 0 marks the format that it has used since 10.3.' }
        : { display: size >= RSEG_NO_LIMIT ? 'no limit' : undefined },
    ),
    historySize: u32('TRX_RSEG_HISTORY_SIZE', 'How many pages wait to be freed by purge.'),
    history: listBase('TRX_RSEG_HISTORY', 'The undo logs of committed transactions, the latest first.'),
    segment: segmentHeader('TRX_RSEG_FSEG_HEADER', 'The segment that holds this page.'),
  },
);

export const undoSlot = struct(
  'Undo slot',
  {},
  { page: pageLink('TRX_RSEG_UNDO_SLOT', 'The first page of an undo segment that is in use or kept for reuse.') },
).page;

export const undoSlotCount = (pageSize: number): number => pageSize / 16;
export const undoSlotOffset = (slot: number): number => rsegHeader.end + slot * undoSlot.width;

/** Its base is the end of the slots. MySQL 5.7 has none of it, and MySQL 8 only the first member. */
const rsegTail = struct(
  'Latest commit',
  { role: 'value', meaning: 'What the latest commit through this rollback segment left for a restart.' },
  {
    maxTrxNo: u64('TRX_RSEG_MAX_TRX_NO', 'The highest transaction number that has used this rollback segment.'),
    binlogOffset: u64('TRX_RSEG_BINLOG_OFFSET', 'Where that transaction ends in the binary log.'),
    binlogFile: paddedText(BINLOG_NAME_LENGTH, 'TRX_RSEG_BINLOG_NAME', 'The name of the binary log file.'),
  },
);

/** Other pages have the type SYS too, but none of them has a segment header at this place and such a first field. */
export function isRollbackSegmentPage(page: Buffer): boolean {
  if (fileHeader.type.read(page) !== PageType.SYS) return false;
  const { maxSize, segment } = rsegHeader.readAll(page);
  const spaceId = fileHeader.spaceId.read(page);
  const fixedPlace = spaceId === 0 && [3, 7].includes(fileHeader.pageNo.read(page));
  return !fixedPlace && (maxSize === 0 || maxSize >= RSEG_NO_LIMIT) && segment.spaceId === spaceId && segment.page > 0;
}

function describePageSlots(page: Buffer, slot: Placed<number>, start: number, count: number, noun: string): Field[] {
  return describeSlots(page, {
    start,
    width: slot.width,
    count,
    isEmpty: (at) => slot.read(page, at) === FIL_NULL,
    describe: (at, nth) => ({ ...slot.describe(page, at), role: 'pointer', label: `${noun} ${nth}` }),
  });
}

const coverBody = (page: Buffer, parts: Field[], end: number): Field[] =>
  cover(parts, fileHeader.end, end, (from, to) => unused(page, from, to, 'Nothing is stored here.', 'Unused'));

export const describeRollbackSegmentPage: BodyDescriber = ({ page, end }) => {
  const count = undoSlotCount(page.length);
  const tail = undoSlotOffset(count);
  const parts = [
    rsegHeader.describe(page),
    group('TRX_RSEG_UNDO_SLOTS', describePageSlots(page, undoSlot, undoSlotOffset(0), count, 'slot'), {
      meaning: 'The undo segments that transactions are writing, or that wait for reuse.',
    }),
  ];
  const mariaDb = rsegHeader.maxSize.read(page) === 0;
  if (mariaDb && rsegTail.binlogFile.read(page, tail)) parts.push(rsegTail.describe(page, tail));
  else if (rsegTail.maxTrxNo.read(page, tail) !== 0n)
    parts.push({ ...rsegTail.maxTrxNo.describe(page, tail), role: 'value' });
  const galera = tail + rsegTail.end;
  if (mariaDb && !isZero(page, galera, galera + xid.end)) parts.push(xid.describe(page, galera));
  return coverBody(page, parts, end);
};

/** In an undo tablespace of MySQL 8. */
export const RSEG_ARRAY_PAGE = 3;

const rsegArrayHeader = struct(
  'Rollback Segment Array Header',
  { at: fileHeader.end, role: 'header', meaning: 'Opens the list of the rollback segments in this tablespace.' },
  {
    version: u32('RSEG_ARRAY_VERSION', 'The letters RSEG as a number, plus the version, 1.'),
    size: u32('RSEG_ARRAY_SIZE', 'Meant for the number of rollback segments; the slots are what counts.'),
    segment: segmentHeader('RSEG_ARRAY_FSEG_HEADER', 'The segment that holds this page.'),
  },
);

export const rsegArraySlot = struct(
  'Rollback segment slot',
  {},
  { page: pageLink('RSEG_ARRAY_SLOT', "A rollback segment's header page.") },
).page;

export const rsegArraySlotOffset = (id: number): number => rsegArrayHeader.end + id * rsegArraySlot.width;

export const describeRsegArrayPage: BodyDescriber = ({ page, end }) => {
  const slots = describePageSlots(page, rsegArraySlot, rsegArraySlotOffset(0), RSEG_SLOT_COUNT, 'rseg');
  const array = group('RSEG_ARRAY_PAGES', slots, { meaning: 'One slot for each rollback segment, by its id.' });
  return coverBody(page, [rsegArrayHeader.describe(page), array], end);
};
