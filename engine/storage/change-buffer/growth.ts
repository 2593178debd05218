/** Inserting into the change buffer's tree. A page that lacks room is written afresh, as one page or as two. */
import { FIL_NULL } from '../../bytes/pointers';
import { fileHeader } from '../../page/file-header';
import { IndexPage } from '../../page/index/index-page';
import { landmarks, pageHeader } from '../../page/index/page-header';
import { createPage, imageOf, insertRecord, roomAfterReorganising } from '../../page/operations';
import { changeTarget, readBufferedChange } from '../../page/system/buffered-change';
import { CHANGE_BUFFER_HEADER_PAGE, CHANGE_BUFFER_INDEX_ID, changeBufferHeader } from '../../page/system/change-buffer';
import { CHANGE_BUFFER_ROOT_PAGE, freeListNode } from '../../page/system/change-buffer';
import { RecordBuilder, type Entry, type RecordImage } from '../../record/build';
import { InfoBit, infoBits } from '../../record/header';
import type { Key } from '../../record/key';
import { RedoCode } from '../../redo/records/codes';
import { Segment } from '../allocation/segment';
import { SpaceAllocator } from '../allocation/space-allocator';
import type { MiniTransaction } from '../mini-transaction';
import type { Space } from '../space';
import { logInsertion } from '../tree/index-redo';
import { setBitmapFlag } from './bitmap';
import { childOf, nodeAt, refuse, SELF_DESCRIBING, sparePages, type TreePath } from './buffer-tree';

const ANY_BYTES = { fixedLength: 0, nullable: true, big: false };
const { infimum } = landmarks(false);

/** The three fields that name a change's page, from their bytes end to end. */
export function targetFields(bytes: Buffer, origin = 0): Buffer[] {
  const { spaceId, marker, page } = changeTarget;
  return [spaceId, marker, page].map(({ offset, width }) => bytes.subarray(origin + offset, origin + offset + width));
}

function entryAt(node: IndexPage, origin: number): Entry {
  const { bytes } = node;
  const { entry } = readBufferedChange(node, origin);
  const values = [
    ...targetFields(bytes, origin),
    bytes.subarray(origin + changeTarget.byteLength, entry[0].start),
    ...entry.map(({ isNull, start, end }) => (isNull ? null : bytes.subarray(start, end))),
  ];
  return { values, infoBits: infoBits(bytes, origin, false), child: node.leaf ? undefined : childOf(node, origin) };
}

export function recordOf(entry: Entry): RecordImage {
  const { length } = entry.values;
  const fields = entry.values.map(() => ANY_BYTES);
  return new RecordBuilder({ compact: false, fields, keyFieldCount: length, coreFieldCount: length }).build(entry);
}

/** Every field compares as bytes, and NULL comes first. */
function compare(a: Key, b: Key): number {
  for (const [nth, own] of a.entries()) {
    const other = b[nth];
    const order = own && other ? own.compare(other) : Number(Boolean(own)) - Number(Boolean(other));
    if (order !== 0) return order;
  }
  return 0;
}

/** The last record that is not above the key, or the infimum. */
function lastUpTo(node: IndexPage, key: Key): number {
  const origins = node.records(refuse);
  let [low, high] = [0, origins.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (node.isMinimum(origins[middle]) || compare(entryAt(node, origins[middle]).values, key) <= 0) low = middle + 1;
    else high = middle;
  }
  return origins[low - 1] ?? infimum;
}

export class GrowingTree {
  constructor(
    private readonly mtr: MiniTransaction,
    private readonly system: Space,
  ) {}

  /** The pages of the tree, without its header page and its spare ones. */
  get size(): number {
    return this.segment().usage().used - 1 - sparePages(this.mtr, this.system).length;
  }

  /** Returns false, with nothing changed, if that would split a page of a tree that has `mostPages`. */
  insert(values: Key, trxId: bigint, mostPages: number): boolean {
    const path = this.pathTo(values);
    const { pageNo } = path[path.length - 1];
    const leaf = this.mtr.page(this.system, pageNo);
    const { start, end } = recordOf({ values });
    if (roomAfterReorganising(leaf) < end - start && this.size >= mostPages) return false;
    if (trxId > pageHeader.maxTrxId.read(leaf)) pageHeader.maxTrxId.write(this.mtr, leaf, trxId);
    this.insertAt(path, { values });
    return true;
  }

  private pathTo(key: Key): TreePath {
    const pages = this.mtr.pool.pagesOf(this.system);
    const path: TreePath = [];
    for (let node = nodeAt(pages, CHANGE_BUFFER_ROOT_PAGE); ;) {
      const below = lastUpTo(node, key);
      const origin = below === infimum && !node.leaf ? node.next(infimum) : below;
      path.push({ pageNo: node.pageNo, origin });
      if (node.leaf) return path;
      node = nodeAt(pages, childOf(node, origin), node.level - 1);
    }
  }

  private insertAt(path: TreePath, entry: Entry): void {
    const { pageNo, origin } = path[path.length - 1];
    const page = this.mtr.page(this.system, pageNo);
    const record = recordOf(entry);
    if (this.place(page, origin, record) !== 0) return;
    const old = new IndexPage(Buffer.from(page), pageNo);
    const origins = old.records(refuse);
    const entries = origins.map((each) => entryAt(old, each));
    entries.splice(origins.indexOf(origin) + 1, 0, entry);
    if (roomAfterReorganising(page) >= record.end - record.start) this.fill(page, old, entries);
    else this.split(path, old, entries);
  }

  /** The root keeps its page number, so both of its halves are new pages. */
  private split(path: TreePath, old: IndexPage, entries: Entry[]): void {
    const { mtr, system } = this;
    const isRoot = path.length === 1;
    const [left, right] = [isRoot ? this.takePage() : old.pageNo, this.takePage()];
    const { prev, next } = fileHeader.readAll(old.bytes);
    const cut = middleOf(entries);
    this.fill(mtr.page(system, left), old, entries.slice(0, cut));
    this.fill(mtr.page(system, right), old, entries.slice(cut));
    fileHeader.writeAll(mtr, mtr.page(system, left), { prev, next: right });
    fileHeader.writeAll(mtr, mtr.page(system, right), { prev: left, next });
    if (next !== FIL_NULL) fileHeader.prev.write(mtr, mtr.page(system, next), right);
    mtr.note({ kind: 'split', space: system, page: left, other: right });
    const pointer = { values: entries[cut].values, child: right };
    if (!isRoot) return this.insertAt(path.slice(0, -1), pointer);
    const first = { values: entries[0].values, child: left, infoBits: InfoBit.MINIMUM };
    this.fill(mtr.page(system, old.pageNo), old, [first, pointer], old.level + 1);
    mtr.note({ kind: 'root-raised', space: system, page: old.pageNo, other: left });
  }

  private fill(page: Buffer, old: IndexPage, entries: Entry[], level = old.level): void {
    createPage(page, false);
    this.mtr.record(page, RedoCode.PAGE_CREATE);
    const maxTrxId = level === 0 ? pageHeader.maxTrxId.read(old.bytes) : 0n;
    pageHeader.writeAll(this.mtr, page, { level, maxTrxId, indexId: CHANGE_BUFFER_INDEX_ID });
    entries.reduce((previous, entry) => this.place(page, previous, recordOf(entry)), infimum);
  }

  /** The new record's origin, or 0 if there is no room. */
  private place(page: Buffer, previous: number, record: RecordImage): number {
    const origin = insertRecord(page, SELF_DESCRIBING, previous, record);
    const log = origin === 0 ? undefined : this.mtr.record(page, RedoCode.REC_INSERT);
    if (log) logInsertion(log.u16(previous), record, imageOf(page, SELF_DESCRIBING, previous), false);
    return origin;
  }

  private takePage(): number {
    const { mtr, system } = this;
    const spare = sparePages(mtr, system);
    const { first } = spare;
    if (first) {
      spare.remove({ page: first.page, offset: freeListNode.offset });
      return first.page;
    }
    new SpaceAllocator(mtr, system).reserve(2, 'normal');
    const { pageNo } = this.segment().allocatePage(0, 'up');
    setBitmapFlag(mtr, system, pageNo, 'ownPage', true);
    return pageNo;
  }

  private segment(): Segment {
    const header = { page: CHANGE_BUFFER_HEADER_PAGE, offset: changeBufferHeader.segment.offset };
    return Segment.at(this.mtr, this.system, header);
  }
}

/** How many entries make up the first half of their bytes. */
function middleOf(entries: Entry[]): number {
  const sizes = entries.map((entry) => recordOf(entry).end);
  let left = sizes.reduce((sum, size) => sum + size) / 2;
  return sizes.findIndex((size) => (left -= size) < 0);
}
