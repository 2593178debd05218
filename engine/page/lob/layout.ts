/**
 * The structures of off-page values. Up to 5.7 a value is a plain chain of pages (BLOB), or under
 * ROW_FORMAT=COMPRESSED one zlib stream cut across a chain (ZBLOB). 8.0 lists the parts in an index,
 * so that one can be replaced alone while older readers still find its earlier version (LOB, ZLOB).
 */
import { fileAddress, listBase, listNode, offsetLink, pageLink } from '../../bytes/pointers';
import { bitField, nested, struct, u16, u32, u48, u8 } from '../../bytes/struct';
import { counted } from '../../bytes/words';
import { fileHeader, fileTrailer } from '../file-header';

const at = fileHeader.end;
const role = 'header';

export const blobHeader = struct(
  'BLOB header',
  { at, role, meaning: 'Says how much of the value is here, and where it goes on.' },
  {
    length: u32('BTR_BLOB_HDR_PART_LEN', 'How many bytes of the value are on this page.'),
    next: pageLink('BTR_BLOB_HDR_NEXT_PAGE_NO', 'The page that holds the next part of the value.'),
  },
);

const version = u8('OFFSET_VERSION', "The version of this page's format: always 0.");
const dataMembers = {
  length: u32('OFFSET_DATA_LEN', 'How many bytes of data are on this page.'),
  trxId: u48('OFFSET_TRX_ID', 'The transaction that wrote the data on this page.'),
};
const firstMembers = {
  version,
  spareFlags: bitField(7, 'OFFSET_FLAGS (spare bits)', 'Not used.'),
  frozen: bitField(1, 'OFFSET_FLAGS', 'Set when the value may no longer be updated in part.'),
  lobVersion: u32('OFFSET_LOB_VERSION', "The value's newest version: 1, and one more for each large partial update."),
  lastTrxId: u48('OFFSET_LAST_TRX_ID', 'The last transaction that changed the value.'),
  lastUndoNo: u32('OFFSET_LAST_UNDO_NO', 'The number of that change within its transaction.'),
  ...dataMembers,
};
const entries = listBase('OFFSET_INDEX_LIST', "The index entries of the value's newest version, in the value's order.");
const FREE_ENTRIES = 'The index entries that are not in use.';
const FIRST_MEANING = 'Describes the whole value, and heads the lists of its index.';

export const lobFirstHeader = struct(
  'LOB header',
  { at, role, meaning: FIRST_MEANING },
  { ...firstMembers, entries, freeEntries: listBase('OFFSET_INDEX_FREE_NODES', FREE_ENTRIES) },
);

export const zlobFirstHeader = struct(
  'ZLOB header',
  { at, role, meaning: FIRST_MEANING },
  {
    ...firstMembers,
    indexPage: pageLink('OFFSET_INDEX_PAGE_NO', 'The first of the pages that hold more index entries.'),
    fragmentEntryPage: pageLink('OFFSET_FRAG_NODES_PAGE_NO', 'The first of the pages that hold more fragment entries.'),
    freeEntries: listBase('OFFSET_FREE_LIST', FREE_ENTRIES),
    entries,
    freeFragmentEntries: listBase('OFFSET_FREE_FRAG_LIST', 'The fragment entries that are not in use.'),
    fragmentEntries: listBase('OFFSET_FRAG_LIST', "The entries of the value's fragment pages."),
  },
);

/** Of LOB_DATA and ZLOB_DATA. */
export const dataHeader = struct(
  'Data header',
  { at, role, meaning: 'Says how much data is here, and who wrote it.' },
  { version, ...dataMembers },
);

/** Of the pages that hold nothing but entries. */
export const entryPageHeader = struct('Entry page header', { at, role }, { version });

const node = listNode('list node', 'Links this entry to its neighbours on the list that it is on.');
const entryMembers = {
  node,
  versions: listBase('OFFSET_VERSIONS', 'The entries of older versions of this part, newest first.'),
  trxId: u48('OFFSET_TRXID', 'The transaction that made this entry.'),
  modifierTrxId: u48('OFFSET_TRXID_MODIFIER', 'The transaction that last changed or replaced this entry.'),
  undoNo: u32('OFFSET_TRX_UNDO_NO', 'The number, within its transaction, of the change that made this entry.'),
  modifierUndoNo: u32('OFFSET_TRX_UNDO_NO_MODIFIER', 'The number, within its transaction, of the last change to it.'),
};
const lobVersion = u32('OFFSET_LOB_VERSION', 'The version of the value from which on this part is the right one.');

export const lobEntry = struct(
  'index entry',
  { role: 'directory', meaning: 'Lists one part of the value.' },
  {
    ...entryMembers,
    page: pageLink('OFFSET_PAGE_NO', 'The page that holds this part.'),
    length: u16('OFFSET_DATA_LEN', 'How many bytes this part has.'),
    spare: u16('OFFSET_DATA_LEN (spare bytes)', 'The length has four bytes, but only the first two are used.'),
    lobVersion,
  },
);

const NO_FRAGMENT = 0xffff;
const explainFragmentId = (id: number): { display: string } | undefined =>
  id === NO_FRAGMENT ? { display: 'none' } : undefined;

export const zlobEntry = struct(
  'index entry',
  { role: 'directory', meaning: 'Lists one chunk of the value, which is a zlib stream of its own.' },
  {
    ...entryMembers,
    page: pageLink(
      'OFFSET_Z_PAGE_NO',
      "The page on which the chunk's stream starts; FIL_PAGE_NEXT leads on from there.",
    ),
    fragmentId: u16('OFFSET_Z_FRAG_ID', "The fragment that holds the stream's end, if one does.", explainFragmentId),
    length: u32('OFFSET_DATA_LEN', 'How many bytes of the value the chunk holds.'),
    compressedLength: u32('OFFSET_ZDATA_LEN', 'How many bytes they were compressed to.'),
    lobVersion,
  },
);

export const fragmentEntry = struct(
  'fragment entry',
  { role: 'directory', meaning: 'Sums up one fragment page, so that room can be found without reading it.' },
  {
    node,
    page: pageLink('OFFSET_PAGE_NO', 'The fragment page.'),
    count: u16('OFFSET_N_FRAGS', 'How many fragments are in use there.'),
    used: u16('OFFSET_USED_LEN', 'How many bytes they hold.'),
    free: u16('OFFSET_TOTAL_FREE_LEN', 'How many bytes are free there.'),
    largestFree: u16('OFFSET_BIG_FREE_LEN', 'The size of the largest free fragment there.'),
  },
);

const fragmentListStruct = struct(
  'Fragment list',
  {},
  {
    length: u32('OFFSET_LEN', 'How many fragments the list has.'),
    first: offsetLink('OFFSET_FIRST', "Where the list's first fragment starts."),
    last: offsetLink('OFFSET_LAST', "Where the list's last fragment starts."),
  },
);
const fragmentList = nested(fragmentListStruct, ({ length }) => ({ display: counted(length, 'fragment') }));

export const fragmentPageHeader = struct(
  'Fragment page header',
  { at, role, meaning: 'Heads the lists of the fragments that this page is cut into.' },
  {
    version,
    entry: fileAddress('OFFSET_FRAG_ENTRY', 'The fragment entry that sums up this page.'),
    free: fragmentList('OFFSET_FREE_LIST', 'The fragments that are free.'),
    used: fragmentList('OFFSET_FRAGS_LIST', 'The fragments that hold data.'),
  },
);

export const fragmentHeader = struct(
  'Fragment header',
  { role: 'record-header' },
  {
    prev: offsetLink('OFFSET_PREV', 'The fragment before this one on its list.'),
    next: offsetLink('OFFSET_NEXT', 'The fragment after this one on its list.'),
    length: u16('OFFSET_LEN', "The fragment's size, with this header."),
    id: u16('OFFSET_FRAG_ID', "The fragment's slot in this page's directory.", explainFragmentId),
  },
);

/** 8.0's pages keep the room of a File Trailer free, even where they have none. */
export const bodyEnd = (page: Buffer): number => page.length - fileTrailer.byteLength;

export const fragmentCount = u16('OFFSET_PAGE_DIR_ENTRY_COUNT', 'How many slots the directory has.').place(0);
export const fragmentSlot = offsetLink('slot', 'Where the fragment with this id starts.').place(0);
export const fragmentCountAt = (page: Buffer): number => bodyEnd(page) - fragmentCount.width;
/** The directory grows down from its count. */
export const fragmentSlotAt = (page: Buffer, id: number): number =>
  fragmentCountAt(page) - (id + 1) * fragmentSlot.width;

const LOB_FIRST_ENTRIES = 10;
export const LOB_FIRST_DATA = lobFirstHeader.end + LOB_FIRST_ENTRIES * lobEntry.byteLength;

/** How many index entries and fragment entries a ZLOB_FIRST page has, by its size. */
const ZLOB_FIRST_ENTRIES: Record<number, [number, number]> = {
  1024: [5, 5],
  2048: [20, 20],
  4096: [40, 40],
  8192: [80, 100],
  16384: [100, 200],
};

/** Where the fragment entries and the data start on a ZLOB_FIRST page. */
export function zlobFirstAreas(page: Buffer): { fragmentEntries: number; data: number } {
  const [indexEntries, fragmentEntryCount] = ZLOB_FIRST_ENTRIES[Math.min(page.length, 16384)];
  const fragmentEntries = zlobFirstHeader.end + indexEntries * zlobEntry.byteLength;
  return { fragmentEntries, data: fragmentEntries + fragmentEntryCount * fragmentEntry.byteLength };
}

/** A ZBLOB page has no length: the stream fills it, and on the last page zeros follow. */
export function endBeforeZeros(page: Buffer): number {
  let end = page.length;
  while (end > at && page[end - 1] === 0) end--;
  return end;
}
