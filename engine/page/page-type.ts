import type { Vendor } from '../schema/table';

/** The values of FIL_PAGE_TYPE, under InnoDB's names without their prefix. */
export const PageType = {
  ALLOCATED: 0,
  UNDO_LOG: 2,
  INODE: 3,
  IBUF_FREE_LIST: 4,
  IBUF_BITMAP: 5,
  SYS: 6,
  TRX_SYS: 7,
  FSP_HDR: 8,
  XDES: 9,
  BLOB: 10,
  ZBLOB: 11,
  ZBLOB2: 12,
  UNKNOWN: 13,
  COMPRESSED: 14,
  ENCRYPTED: 15,
  COMPRESSED_AND_ENCRYPTED: 16,
  ENCRYPTED_RTREE: 17,
  SDI_BLOB: 18,
  SDI_ZBLOB: 19,
  LEGACY_DBLWR: 20,
  RSEG_ARRAY: 21,
  LOB_INDEX: 22,
  LOB_DATA: 23,
  LOB_FIRST: 24,
  ZLOB_FIRST: 25,
  ZLOB_DATA: 26,
  ZLOB_INDEX: 27,
  ZLOB_FRAG: 28,
  ZLOB_FRAG_ENTRY: 29,
  SDI: 17853,
  RTREE: 17854,
  INDEX: 17855,
  PAGE_COMPRESSED: 34354,
  PAGE_COMPRESSED_ENCRYPTED: 37401,
} as const;

/** INSTANT is MariaDB's use of 18: the root of a clustered index after an instant ALTER. */
export type PageTypeName = keyof typeof PageType | 'INSTANT';

export const PAGE_TYPE_MEANINGS: Record<PageTypeName, string> = {
  ALLOCATED: 'A page that has not been given a use.',
  UNDO_LOG: 'Undo records: what rows were before they were changed.',
  INODE: 'The entries that describe file segments.',
  IBUF_FREE_LIST: 'A spare page of the change buffer.',
  IBUF_BITMAP: "The change buffer's four bits for each page of this group.",
  SYS: 'A system structure: a rollback segment, or the header of the dictionary or the change buffer.',
  TRX_SYS: 'The header of the transaction system.',
  FSP_HDR: "The tablespace's header, and the extent descriptors of its first group.",
  XDES: 'The extent descriptors of this group.',
  BLOB: 'A part of an off-page value.',
  ZBLOB: 'The first part of a compressed off-page value.',
  ZBLOB2: 'A later part of a compressed off-page value.',
  UNKNOWN: 'An old page whose type field held garbage, which the server then reset.',
  COMPRESSED: 'A page under transparent page compression.',
  ENCRYPTED: 'An encrypted page.',
  COMPRESSED_AND_ENCRYPTED: 'A page that was compressed, then encrypted.',
  ENCRYPTED_RTREE: 'An encrypted page of a spatial index.',
  SDI_BLOB: "A part of a table's definition that did not fit on its SDI page.",
  SDI_ZBLOB: "A compressed part of a table's definition that did not fit on its SDI page.",
  LEGACY_DBLWR: 'A page of the doublewrite buffer that servers before 8.0.20 kept here.',
  RSEG_ARRAY: "The list of an undo tablespace's rollback segments.",
  LOB_INDEX: 'More entries of the index that lists the parts of an off-page value.',
  LOB_DATA: 'A part of an off-page value.',
  LOB_FIRST: 'The first page of an off-page value: its index and its first part.',
  ZLOB_FIRST: 'The first page of a compressed off-page value: its index and its first part.',
  ZLOB_DATA: 'A part of a compressed off-page value.',
  ZLOB_INDEX: 'More entries of the index that lists the parts of a compressed off-page value.',
  ZLOB_FRAG: 'Small parts of a compressed off-page value, which share this page.',
  ZLOB_FRAG_ENTRY: 'More entries that list the fragment pages of a compressed off-page value.',
  SDI: "A node of the B+tree that holds the definitions of this file's tables.",
  RTREE: 'A node of a spatial index.',
  INDEX: 'A node of a B+tree: rows on a leaf, pointers to children above.',
  INSTANT: 'The root of a clustered index whose columns were changed instantly.',
  PAGE_COMPRESSED: "A page under MariaDB's page compression.",
  PAGE_COMPRESSED_ENCRYPTED: 'A page that MariaDB compressed, then encrypted.',
};

const NAMES = new Map(Object.entries(PageType).map(([name, code]) => [code as number, name as PageTypeName]));

export function pageTypeName(code: number, vendor: Vendor): PageTypeName | undefined {
  return code === PageType.SDI_BLOB && vendor === 'MariaDB' ? 'INSTANT' : NAMES.get(code);
}

/** Whether a page of this type has a Page Header, records and a directory. */
export function holdsRecords(type: PageTypeName | undefined): boolean {
  return type === 'INDEX' || type === 'SDI' || type === 'RTREE' || type === 'INSTANT';
}
