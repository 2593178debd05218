import { readFileSync, truncateSync } from 'node:fs';
import { beforeAll, expect, it } from 'vitest';
import { call, changePage } from '../../support/engine';
import { describeWith } from '../../support/requirements';
import { startServer } from '../../support/servers';
import { chainOf, childrenOf, copyOfTable, createLedger } from './ledger';

const PAGE = 4096;
let datadir: string;
let sound: string;
/** Pages of the sound file. */
const at = { header: 0, inode: 2, root: 3, byK: 4, inner: 0, first: 0, leaf: 0, entries: 0, garbage: 0, blob: 0 };

/** Where the nth field of that name is on a page of the sound file. */
function fieldOf(page: number, name: string, nth = 0) {
  const { fields } = call('page', { file: { path: sound }, page }).layers[0];
  const all = (list: typeof fields): typeof fields => list.flatMap((field) => [field, ...all(field.children ?? [])]);
  return all(fields)
    .filter((field) => field.name === name)
    .at(nth)!;
}

type Change = (page: Buffer, pageNo: number) => void;

const add =
  (name: string, amount: number, nth = 0): Change =>
  (page, pageNo) => {
    const { offset, length, bit = 0, bits = length * 8 } = fieldOf(pageNo, name, nth);
    const width = Math.min(length, 4);
    const start = offset + length - width;
    page.writeUIntBE(page.readUIntBE(start, width) + amount * 2 ** (length * 8 - bit - bits), start, width);
  };

/** The leaf segment of PRIMARY is the second entry of the INODE page. */
const LEAF_INODE = 50 + 576;
const descriptorOf = (pageNo: number) => 150 + 88 * Math.floor(pageNo / 256);
const flipFreeBit =
  (pageNo: () => number): Change =>
  (page) =>
    (page[descriptorOf(pageNo()) + 24 + ((pageNo() % 256) >> 2)] ^= 1 << ((pageNo() & 3) * 2));
const originOf = (pageNo: number, nth: number) => chainOf(sound, pageNo).records[nth].origin;

/** A defect behind a valid checksum: the code that must be reported, the page to change, and the change. */
const DEFECTS: [string, string, keyof typeof at, Change][] = [
  ['page-number', 'another number', 'leaf', add('FIL_PAGE_OFFSET', 1)],
  ['space-id', "another space's page", 'leaf', add('FIL_PAGE_ARCH_LOG_NO_OR_SPACE_ID', 1)],
  ['space-id', 'two ids on page 0', 'header', add('FSP_SPACE_ID', 1)],
  [
    'record-chain-loop',
    'a record that leads back',
    'leaf',
    (page, no) => page.writeInt16BE(originOf(no, 1) - originOf(no, 3), originOf(no, 3) - 2),
  ],
  [
    'record-chain-broken',
    'a record that leads nowhere',
    'leaf',
    (page, no) => page.writeInt16BE(0, originOf(no, 3) - 2),
  ],
  [
    'record-count',
    'a record skipped',
    'leaf',
    (page, no) => page.writeInt16BE(originOf(no, 3) - originOf(no, 1), originOf(no, 1) - 2),
  ],
  ['record-count', 'one too many', 'leaf', add('PAGE_N_RECS', 1)],
  ['heap-count', 'one too many', 'leaf', add('PAGE_N_HEAP', 1)],
  ['heap-number', 'one number twice', 'leaf', add('heap_no', 1, 2)],
  ['heap-top', 'beyond the page', 'leaf', add('PAGE_HEAP_TOP', 9000)],
  ['heap-size', 'a higher top', 'leaf', add('PAGE_HEAP_TOP', 3)],
  ['heap-size', 'more garbage', 'garbage', add('PAGE_GARBAGE', 5)],
  ['garbage-list-broken', 'a head outside the heap', 'garbage', add('PAGE_FREE', 8000)],
  ['last-insert', 'no record', 'leaf', add('PAGE_LAST_INSERT', 1)],
  ['directory-slot', 'a slot moved', 'leaf', (page, no) => page.writeUInt16BE(originOf(no, 2), PAGE - 12)],
  ['directory-size', 'a slot too many', 'leaf', add('PAGE_N_DIR_SLOTS', 1)],
  ['n-owned', 'one more', 'leaf', add('n_owned', -1, 1)],
  [
    'group-size',
    'a group of two',
    'leaf',
    (page, no) => {
      const owner = page.readUInt16BE(PAGE - 12);
      const next = page.readUInt16BE(PAGE - 14);
      page[next - 5] += page[owner - 5] - 2;
      page[owner - 5] = 0;
      page[originOf(no, 2) - 5] = 2;
      page.writeUInt16BE(originOf(no, 2), PAGE - 12);
    },
  ],
  ['record-type', 'a node pointer on a leaf', 'leaf', add('record_type', 1, 2)],
  ['fixed-record', 'another word', 'leaf', (page) => page.write('x', 99)],
  ['min-rec-flag', 'cleared', 'root', add('min_rec_flag', -1, 2)],
  ['key-order', 'a key raised', 'leaf', add('id', 5, 3)],
  ['key-order', 'a key twice', 'leaf', add('id', 1, 3)],
  ['key-range', 'a last key beyond the next page', 'leaf', add('id', 5, -1)],
  ['node-pointer', "a key above its child's", 'inner', add('id', 1, 3)],
  [
    'child-pointer',
    'a child twice',
    'inner',
    (page, no) => page.writeUInt32BE(childrenOf(sound, no)[2], fieldOf(no, 'child_page_no', 3).offset),
  ],
  ['child-pointer', 'a child beyond the file', 'inner', add('child_page_no', 1e6, 3)],
  ['tree-page', 'another level', 'leaf', add('PAGE_LEVEL', 1)],
  ['tree-page', 'another index', 'leaf', add('PAGE_INDEX_ID', 1)],
  ['sibling-link', 'a wrong next page', 'leaf', add('FIL_PAGE_NEXT', 1)],
  ['sibling-link', 'a wrong previous page', 'leaf', add('FIL_PAGE_PREV', -1)],
  ['segment-header', 'no INODE entry', 'root', add('FSEG_HDR_OFFSET', 1)],
  ['page-marked-free', 'a leaf', 'header', flipFreeBit(() => at.leaf)],
  ['page-marked-free', 'an off-page part', 'header', flipFreeBit(() => at.blob)],
  ['page-unowned', 'a free page marked as used', 'header', flipFreeBit(freeFragmentPage)],
  ['used-count', 'of the space', 'header', add('FSP_FRAG_N_USED', 1)],
  ['used-count', 'of a segment', 'inode', add('FSEG_NOT_FULL_N_USED', 1, 1)],
  ['list-length', 'FSP_FREE', 'header', add('FLST_LEN', 1)],
  ['list-length', "a segment's", 'inode', (page) => page[LEAF_INODE + 28 + 3]++],
  ['list-link', 'a wrong last node', 'inode', (page) => page[LEAF_INODE + 28 + 15]++],
  ['list-broken', 'a first node that is no descriptor', 'inode', (page) => page[LEAF_INODE + 28 + 9]++],
  ['extent-unlisted', 'a list emptied', 'header', (page) => page.write('00000000ffffffff0000ffffffff0000', 78, 'hex')],
  ['extent-state', 'FREE on a segment list', 'header', (page) => page.writeUInt32BE(1, descriptorOf(at.leaf) + 20)],
  ['extent-owner', 'another segment', 'header', (page) => page[descriptorOf(at.leaf) + 7]++],
  [
    'extent-fill',
    'no page used on NOT_FULL or FULL',
    'header',
    (page) => page.fill(0xff, descriptorOf(at.leaf) + 24, descriptorOf(at.leaf) + 88),
  ],
  [
    'list-loop',
    'a node that leads to itself',
    'header',
    (page) => {
      const node = descriptorOf(at.leaf) + 8;
      page.writeUInt32BE(0, node + 6);
      page.writeUInt16BE(node, node + 10);
    },
  ],
  [
    'extent-listed-twice',
    'FSP_FULL_FRAG made a copy of FSP_FREE_FRAG',
    'header',
    (page) => page.copy(page, 94, 78, 94),
  ],
  [
    'inode-list',
    'no unused entry on FSP_SEG_INODES_FREE',
    'inode',
    (page) => page.copy(page, 50 + 6 * 576, 50, 50 + 576),
  ],
  [
    'empty-page',
    'a leaf with no record',
    'leaf',
    (page) => {
      page.write('0002007880020000000000000005000000000000', 38, 'hex');
      page.writeInt16BE(112 - 99, 97);
      page[107] = 1;
      page.writeUInt16BE(112, PAGE - 12);
    },
  ],
  ['segment-id', 'a counter that is behind', 'header', add('FSP_SEG_ID', -3)],
  ['inode-magic', 'wrong', 'inode', add('FSEG_MAGIC_N', 1, 1)],
  ['fragment-slot', "another segment's page", 'inode', (page) => page.writeUInt32BE(3, LEAF_INODE + 64 + 8)],
  ['page-type', 'on page 0', 'header', add('FIL_PAGE_TYPE', -2)],
  ['off-page-reference', 'beyond the file', 'first', add('BTR_EXTERN_PAGE_NO', 1e6)],
  ['off-page-chain', 'a longer value', 'first', add('BTR_EXTERN_LEN', 1)],
  ['off-page-chain', 'a chain cut', 'blob', (page) => page.writeUInt32BE(0xffffffff, 42)],
  [
    'off-page-shared',
    'two rows with one value',
    'first',
    (page, no) => page.writeUInt32BE(at.blob, fieldOf(no, 'BTR_EXTERN_PAGE_NO', 1).offset),
  ],
  ['row-without-entry', 'an indexed value changed', 'leaf', add('k', 1000, 3)],
  ['entry-without-row', 'an entry for no row', 'entries', add('id', 20000, 3)],
  ['delete-mark', 'on the row alone', 'leaf', add('deleted_flag', 1, 4)],
  ['delete-mark', 'on the entry alone', 'entries', add('deleted_flag', 1, 4)],
];

function freeFragmentPage(): number {
  const header = readFileSync(sound).subarray(0, PAGE);
  const extent = (header.readUInt16BE(78 + 8) - 8 - 150) / 88;
  const isFree = (nth: number) => (header[descriptorOf(extent * 256) + 24 + (nth >> 2)] >> ((nth & 3) * 2)) & 1;
  return extent * 256 + [...Array(256).keys()].find(isFree)!;
}

const findingsIn = (path: string, checksumsOnly?: boolean) =>
  call('verify', { file: { path }, checksumsOnly }).findings.map(({ code, page }) => [code, page]);

describeWith(['mysql'], 'verify names a planted defect on its page', () => {
  beforeAll(async () => {
    const server = await startServer('mysql', { args: ['--innodb-page-size=4096'] });
    await createLedger(server, 't');
    await server.stop();
    datadir = server.datadir;
    sound = copyOfTable(datadir, 't');
    [at.inner] = childrenOf(sound, at.root);
    const level = childrenOf(sound, at.inner);
    // A leaf in an extent of the segment, not one of its fragment pages.
    at.leaf = childrenOf(sound, childrenOf(sound, at.root).at(-1)!).at(-9)!;
    at.first = level.find((page) => chainOf(sound, page).records.some(({ label }) => label === 'id = 10'))!;
    at.garbage = level.find((page) => chainOf(sound, page).garbage.length > 0)!;
    at.entries = childrenOf(sound, at.byK)[1];
    at.blob = Number(fieldOf(at.first, 'BTR_EXTERN_PAGE_NO').value);
  });

  it('and none in the sound file', () => {
    expect(call('verify', { file: { path: sound } })).toMatchObject({ findings: [], skipped: [] });
  });

  it.each(DEFECTS)('%s: %s', (code, _, page, change) => {
    const path = copyOfTable(datadir, 't');
    changePage(path, at[page], (bytes) => change(bytes, at[page]));
    expect(findingsIn(path)).toContainEqual([code, at[page]]);
  });

  it.each<[string, Change]>([
    ['checksum', (page) => page[1000]++],
    ['torn-page', (page) => page.fill(0, PAGE / 2)],
  ])('%s, and nothing else', (code, change) => {
    const path = copyOfTable(datadir, 't');
    changePage(path, at.leaf, (bytes) => change(bytes, at.leaf), { stamp: false });
    for (const checksumsOnly of [true, false]) expect(findingsIn(path, checksumsOnly)).toEqual([[code, at.leaf]]);
  });

  it('page-unreachable: a leaf that its parent and siblings have lost', () => {
    const path = copyOfTable(datadir, 't');
    const free = freeFragmentPage();
    const leaf = readFileSync(sound).subarray(at.leaf * PAGE, (at.leaf + 1) * PAGE);
    changePage(path, free, (page) => leaf.copy(page) && page.writeUInt32BE(free, 4));
    changePage(path, at.header, (page) => flipFreeBit(() => free)(page, at.header));
    changePage(path, at.inode, (page) => page.writeUInt32BE(free, 50 + 64 + 4 * 100));
    expect(findingsIn(path)).toContainEqual(['page-unreachable', free]);
  });

  it('file-size: a file cut short', () => {
    const path = copyOfTable(datadir, 't');
    truncateSync(path, 300 * PAGE);
    expect(findingsIn(path)).toContainEqual(['file-size', 0]);
  });

  it('with no schema checks what it can, and says what it skipped', () => {
    const path = copyOfTable(datadir, 't');
    truncateSync(path.replace(/ibd$/, 'frm'), 0);
    expect(call('verify', { file: { path } })).toMatchObject({
      findings: [],
      skipped: [expect.stringMatching(/3 indexes with no schema/)],
    });
    changePage(path, at.leaf, (page) =>
      [add('FIL_PAGE_NEXT', 1), add('PAGE_N_RECS', 1)].forEach((change) => change(page, at.leaf)),
    );
    changePage(path, at.byK, (page) => page.fill(0), { stamp: false });
    expect(findingsIn(path)).toEqual(
      expect.arrayContaining([
        ['sibling-link', at.leaf],
        ['record-count', at.leaf],
        ['root-missing', at.byK],
      ]),
    );
  });
});
