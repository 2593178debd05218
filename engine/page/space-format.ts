import type { Vendor } from '../schema/table';

/** What FSP_SPACE_FLAGS says of every page in a tablespace. */
export interface SpaceFormat {
  flags: number;
  /** MariaDB only where the bytes prove it: its older files are the same as MySQL's. */
  vendor: Vendor;
  /** A page in memory. */
  pageSize: number;
  /** A page in the file: KEY_BLOCK_SIZE under ROW_FORMAT=COMPRESSED, else `pageSize`. */
  physicalSize: number;
  /** ROW_FORMAT=COMPRESSED. Such pages have no File Trailer. */
  zipped: boolean;
  /** MariaDB's format: one checksum over the whole page, in its last four bytes. */
  fullCrc32: boolean;
  /** Off-page values keep no 768-byte prefix in the record (DYNAMIC, COMPRESSED). Not told under `fullCrc32`. */
  atomicBlobs: boolean;
  /** A general tablespace, which may hold several tables. */
  shared: boolean;
  temporary: boolean;
  /** MySQL's flag; MariaDB says so elsewhere on page 0. */
  encrypted: boolean;
  hasSdi: boolean;
  /** MariaDB's PAGE_COMPRESSED=1. Under `fullCrc32` the flags also hold the algorithm (1 zlib, 2 lz4…). */
  pageCompressed: boolean;
  compressionAlgorithm: number;
  pagesPerExtent: number;
}

const PAGE_SIZES = [4096, 8192, 16384, 32768, 65536];
const MARIADB_FULL_CRC32 = 1 << 4;
const MARIADB_PAGE_COMPRESSED = 1 << 16;
/** MariaDB before 10.1.21 left some of these set; MySQL never has. */
const UNASSIGNED = 0x07fe8000;

const bitsOf = (flags: number, shift: number, count: number): number => (flags >>> shift) & ((1 << count) - 1);

/** Undefined if no server writes such flags. */
export function parseSpaceFlags(flags: number): SpaceFormat | undefined {
  const fullCrc32 = (flags & MARIADB_FULL_CRC32) !== 0;
  const classic = fullCrc32 ? 0 : flags;
  const sizeShift = fullCrc32 ? bitsOf(flags, 0, 4) : bitsOf(flags, 6, 4) || 5;
  const zipShift = bitsOf(classic, 1, 4);
  const pageSize = 512 << sizeShift;
  const physicalSize = zipShift ? 512 << zipShift : pageSize;
  if (!PAGE_SIZES.includes(pageSize) || physicalSize > pageSize || zipShift > 5) return undefined;
  if (flags & (fullCrc32 ? 0x07ffff00 : UNASSIGNED)) return undefined;
  const compressionAlgorithm = fullCrc32 ? bitsOf(flags, 5, 3) : 0;
  const pageCompressed = compressionAlgorithm !== 0 || (classic & MARIADB_PAGE_COMPRESSED) !== 0;
  return {
    flags,
    vendor: fullCrc32 || pageCompressed ? 'MariaDB' : 'MySQL',
    pageSize,
    physicalSize,
    zipped: zipShift !== 0,
    fullCrc32,
    atomicBlobs: bitsOf(classic, 5, 1) === 1,
    shared: bitsOf(classic, 11, 1) === 1,
    temporary: bitsOf(classic, 12, 1) === 1,
    encrypted: bitsOf(classic, 13, 1) === 1,
    hasSdi: bitsOf(classic, 14, 1) === 1,
    pageCompressed,
    compressionAlgorithm,
    // An extent is 1 MiB, but never fewer than 64 pages.
    pagesPerExtent: Math.max(64, 2 ** 20 / pageSize),
  };
}

/** Every format that a page can have when page 0 is not there to tell, the usual ones first. */
export function possibleFormats(): SpaceFormat[] {
  const flags = [5, 3, 4, 6, 7].flatMap((shift) => {
    const size = shift === 5 ? 0 : shift << 6;
    return [size, MARIADB_FULL_CRC32 | shift, ...[4, 3, 2, 1, 5].map((zip) => size | 0x21 | (zip << 1))];
  });
  return flags.flatMap((value) => parseSpaceFlags(value) ?? []).filter((f) => !f.zipped || f.pageSize <= 16384);
}

/** The formats whose pages pass the same checksum as this one's, itself first. */
export function lookalikesOf(format: SpaceFormat): SpaceFormat[] {
  const alike = ({ zipped, physicalSize }: SpaceFormat): boolean => zipped && physicalSize === format.physicalSize;
  return [format, ...(format.zipped ? possibleFormats().filter(alike) : [])];
}

export function spaceFormatText(format: SpaceFormat): string {
  const traits: [boolean, string][] = [
    [true, `${format.pageSize / 1024} KiB pages`],
    [format.zipped, `compressed to ${format.physicalSize / 1024} KiB`],
    [format.fullCrc32, 'full_crc32'],
    [format.atomicBlobs, 'atomic BLOBs'],
    [format.shared, 'shared'],
    [format.temporary, 'temporary'],
    [format.encrypted, 'encrypted'],
    [format.hasSdi, 'SDI'],
    [format.pageCompressed, 'page compression'],
  ];
  return traits.flatMap(([holds, text]) => (holds ? [text] : [])).join(', ');
}
