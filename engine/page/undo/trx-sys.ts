/** Page 5 of the system tablespace: the transaction counter, and where the rollback segments and the doublewrite buffer are. */
import { cover, group, unused, type Field } from '../../bytes/field';
import { explainPageLink, FIL_NULL, pageLink, segmentHeader } from '../../bytes/pointers';
import { nested, struct, u32, u64 } from '../../bytes/struct';
import { fileHeader, type BodyDescriber } from '../file-header';
import { describeSlots, paddedText } from './members';

export const TRX_SYS_PAGE = 5;
/** The header of rollback segment 0. */
export const FIRST_RSEG_PAGE = 6;
export const RSEG_SLOT_COUNT = 128;
/** The earliest servers had twice the slots, and later ones still fill that much with FIL_NULL. */
export const RSEG_SLOTS_FILLED = 256;

export const trxSysHeader = struct(
  'Transaction System Header',
  { at: fileHeader.end, role: 'header', meaning: 'The counter of transaction ids.' },
  {
    trxIdStore: u64('TRX_SYS_TRX_ID_STORE', 'The transaction counter, written at every 256th value.'),
    segment: segmentHeader('TRX_SYS_FSEG_HEADER', 'The segment that holds this page.'),
  },
);

export const rsegSlot = struct(
  'Rollback segment slot',
  { role: 'pointer', meaning: 'Where one rollback segment has its header page.' },
  {
    spaceId: u32('TRX_SYS_RSEG_SPACE', 'The tablespace that holds the rollback segment.'),
    page: u32('TRX_SYS_RSEG_PAGE_NO', "The rollback segment's header page.", (page, bytes, at) =>
      page === FIL_NULL
        ? explainPageLink(page)
        : { display: `page ${page}`, link: { page, spaceId: bytes.readUInt32BE(at - 4) || undefined } },
    ),
  },
);

export const rsegSlotOffset = (id: number): number => trxSysHeader.end + id * rsegSlot.byteLength;

const BINLOG_MAGIC = 873422344;
export const BINLOG_NAME_LENGTH = 512;

/** Its base is the page's size. */
const binlogInfo = struct(
  'Binary log position',
  { at: -1000, role: 'value', meaning: 'Where the latest committed transaction ends in the binary log.' },
  {
    magic: u32('TRX_SYS_MYSQL_LOG_MAGIC_N_FLD', `${BINLOG_MAGIC} if a position is stored.`),
    offsetHigh: u32('TRX_SYS_MYSQL_LOG_OFFSET_HIGH', 'The high half of the offset in the binary log file.'),
    offsetLow: u32('TRX_SYS_MYSQL_LOG_OFFSET_LOW', 'The low half of the offset in the binary log file.'),
    file: paddedText(BINLOG_NAME_LENGTH, 'TRX_SYS_MYSQL_LOG_NAME', 'The name of the binary log file.'),
  },
);

const gtidInfo = struct(
  'GTID progress',
  { at: binlogInfo.end, role: 'value' },
  { trxNo: u64('TRX_SYS_TRX_NUM_GTID', 'GTIDs are saved in their table up to this transaction number (MySQL 8).') },
);

export const DOUBLEWRITE_MAGIC = 536853855;
export const DOUBLEWRITE_SPACE_ID_STORED = 1783657386;

const doublewriteBlocks = {
  magic: u32('TRX_SYS_DOUBLEWRITE_MAGIC', `${DOUBLEWRITE_MAGIC} once the doublewrite buffer has been created.`),
  block1: pageLink('TRX_SYS_DOUBLEWRITE_BLOCK1', 'The first page of the first block, which is one extent long.'),
  block2: pageLink('TRX_SYS_DOUBLEWRITE_BLOCK2', 'The first page of the second block.'),
};

/** Its base is the page's size. */
export const doublewriteInfo = struct(
  'Doublewrite buffer',
  { at: -200, role: 'header', meaning: 'Where pages are copied before they are written in place.' },
  {
    segment: segmentHeader('TRX_SYS_DOUBLEWRITE_FSEG', 'The segment that holds the doublewrite buffer.'),
    ...doublewriteBlocks,
    repeat: nested(struct('Repeat', {}, doublewriteBlocks))(
      'TRX_SYS_DOUBLEWRITE_REPEAT',
      'The same three fields again, in case the write of this page is torn.',
    ),
    spaceIdStored: u32(
      'TRX_SYS_DOUBLEWRITE_SPACE_ID_STORED',
      `${DOUBLEWRITE_SPACE_ID_STORED} if the copies carry their tablespace id, as they do since MySQL 4.1.`,
    ),
  },
);

const FILE_FORMAT_MAGIC = (2745987765n << 32n) | 3645922177n;

const fileFormatTag = struct(
  'File format tag',
  { at: -16, role: 'value' },
  {
    tag: u64(
      'TRX_SYS_FILE_FORMAT_TAG',
      'The newest file format in use, added to a constant (up to MySQL 5.7).',
      (tag) => ({
        display: ['Antelope', 'Barracuda'][Number(tag - FILE_FORMAT_MAGIC)],
      }),
    ),
  },
);

function describeRsegSlots(page: Buffer): Field {
  const slots = describeSlots(page, {
    start: rsegSlotOffset(0),
    width: rsegSlot.byteLength,
    count: RSEG_SLOTS_FILLED,
    isEmpty: (at, id) => id >= RSEG_SLOT_COUNT || rsegSlot.page.read(page, at) === FIL_NULL,
    describe(at, id) {
      const { spaceId, page: pageNo } = rsegSlot.readAll(page, at);
      return { ...rsegSlot.describe(page, at), label: `rseg ${id}`, display: `space ${spaceId}, page ${pageNo}` };
    },
  });
  return group('TRX_SYS_RSEGS', slots, { meaning: 'One slot for each rollback segment, by its id.' });
}

export const describeTrxSysPage: BodyDescriber = ({ page, end }) => {
  const size = page.length;
  const parts = [trxSysHeader.describe(page), describeRsegSlots(page)];
  if (binlogInfo.magic.read(page, size) === BINLOG_MAGIC) parts.push(binlogInfo.describe(page, size));
  if (gtidInfo.trxNo.read(page, size) !== 0n) parts.push(gtidInfo.describe(page, size));
  if (doublewriteInfo.magic.read(page, size) !== 0) parts.push(doublewriteInfo.describe(page, size));
  if (fileFormatTag.tag.read(page, size) !== 0n) parts.push(fileFormatTag.describe(page, size));
  return cover(parts, fileHeader.end, end, (from, to) => unused(page, from, to, 'Nothing is stored here.', 'Unused'));
};
