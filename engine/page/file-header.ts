/** The File Header and File Trailer that frame every page. */
import type { Field } from '../bytes/field';
import type { Report } from '../bytes/finding';
import { pageLink } from '../bytes/pointers';
import { struct, u16, u32, u64, type Explain } from '../bytes/struct';
import { hex32 } from '../bytes/words';
import type { SpaceFormat } from './space-format';

const asHex: Explain<number> = (value) => ({ display: hex32(value) });
const asLogLink: Explain<bigint> = (lsn) => (lsn === 0n ? {} : { link: { lsn: String(lsn) } });

export const fileHeader = struct(
  'File Header',
  { role: 'header', meaning: 'Opens every page: which page this is, of what type, and when it last changed.' },
  {
    checksum: u32('FIL_PAGE_SPACE_OR_CHKSUM', 'A checksum of the page, which detects damage.', asHex),
    pageNo: u32('FIL_PAGE_OFFSET', "This page's number in its tablespace."),
    prev: pageLink('FIL_PAGE_PREV', 'The page before this one on the same B+tree level.'),
    next: pageLink('FIL_PAGE_NEXT', 'The page after this one on the same B+tree level.'),
    lsn: u64('FIL_PAGE_LSN', "The position in the redo log at which this page's latest change ends.", asLogLink),
    type: u16('FIL_PAGE_TYPE', 'What the page holds.'),
    flushLsn: u64('FIL_PAGE_FILE_FLUSH_LSN', 'On page 0 of the system tablespace, the LSN of the last clean shutdown.'),
    spaceId: u32('FIL_PAGE_ARCH_LOG_NO_OR_SPACE_ID', 'The id of the tablespace that this page belongs to.'),
  },
);

const TRAILER = { role: 'header', meaning: 'Closes the page, so that a write that was cut short shows.' } as const;
const lsnLow = u32(
  'FIL_PAGE_END_LSN',
  "The low half of FIL_PAGE_LSN again: if they differ, the page's write was torn.",
);

/** The base of both trailers is the page's size. */
export const fileTrailer = struct(
  'File Trailer',
  { ...TRAILER, at: -8 },
  {
    checksum: u32('FIL_PAGE_END_LSN_OLD_CHKSUM', 'A second checksum; under crc32 it repeats the first.', asHex),
    lsnLow,
  },
);

export const fullCrc32Trailer = struct(
  'File Trailer',
  { ...TRAILER, at: -8 },
  { lsnLow, checksum: u32('FIL_PAGE_FCRC32_CHECKSUM', 'The CRC-32C of all the bytes before it.', asHex) },
);

export const trailerOf = (format: SpaceFormat): typeof fileTrailer =>
  format.fullCrc32 ? fullCrc32Trailer : fileTrailer;

/** What the describer of a page's body is given. It covers `fileHeader.end` up to `end`. */
export interface PageBody {
  page: Buffer;
  pageNo: number;
  format: SpaceFormat;
  /** Where the File Trailer starts; the page's end under ROW_FORMAT=COMPRESSED, which has none. */
  end: number;
  report: Report;
}

export type BodyDescriber = (body: PageBody) => Field[];
