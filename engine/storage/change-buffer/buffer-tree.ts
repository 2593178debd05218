/**
 * Finding and removing records in the change buffer's own B+tree. It is no WritableTree: its records
 * differ in their number of fields, and its spare pages lie on a list of its own, not in its segment.
 */
import { DamageError } from '../../bytes/errors';
import type { Report } from '../../bytes/finding';
import { FIL_NULL } from '../../bytes/pointers';
import { fileHeader } from '../../page/file-header';
import { IndexPage } from '../../page/index/index-page';
import { pageHeader } from '../../page/index/page-header';
import { createPage, deleteRecord, imageOf, setMinimumMark } from '../../page/operations';
import { PageType } from '../../page/page-type';
import { changeTarget, readBufferedChange, type BufferedChange } from '../../page/system/buffered-change';
import { CHANGE_BUFFER_ROOT_PAGE, freeList, freeListNode, isChangeBufferNode } from '../../page/system/change-buffer';
import type { RecordFormat } from '../../record/format';
import type { Key } from '../../record/key';
import { CHILD_POINTER_LENGTH } from '../../record/offsets';
import { RedoCode } from '../../redo/records/codes';
import type { PageReader } from '../../space/page-reader';
import { FileList } from '../file-list';
import type { MiniTransaction } from '../mini-transaction';
import type { Space } from '../space';

/** A page that changes wait for. */
export interface Target {
  spaceId: number;
  page: number;
}

/** From the root down: each page, and on all but the leaf the node pointer that was followed. */
export type TreePath = { pageNo: number; origin: number }[];

/** Some records of one leaf. */
export interface Run {
  path: TreePath;
  leaf: IndexPage;
  origins: number[];
}

/** A REDUNDANT record tells its own size. */
export const SELF_DESCRIBING: RecordFormat = { compact: false, fields: [], keyFieldCount: 0, coreFieldCount: 0 };

export const refuse: Report = ({ message, ...at }) => {
  throw new DamageError(message, at);
};

const compareTargets = (a: Target, b: Target): number => a.spaceId - b.spaceId || a.page - b.page;

export function targetAt({ bytes, pageNo }: IndexPage, origin: number): Target {
  if (origin + changeTarget.end <= bytes.length) return changeTarget.readAll(bytes, origin);
  throw new DamageError(`The record at ${origin} reaches outside the page.`, { page: pageNo, offset: origin });
}

const childPointerAt = (page: Buffer, origin: number): number =>
  imageOf(page, SELF_DESCRIBING, origin).end - CHILD_POINTER_LENGTH;

export const childOf = ({ bytes }: IndexPage, origin: number): number =>
  bytes.readUInt32BE(childPointerAt(bytes, origin));

export const sparePages = (mtr: MiniTransaction, system: Space): FileList =>
  new FileList(mtr, system, { page: CHANGE_BUFFER_ROOT_PAGE, offset: freeList.offset });

export function nodeAt(system: PageReader, pageNo: number, level?: number): IndexPage {
  const node = new IndexPage(system.page(pageNo), pageNo);
  if (isChangeBufferNode(node.bytes) && node.level === (level ?? node.level)) return node;
  throw new DamageError(`Page ${pageNo} is not the change buffer's page that a link to it expects.`, { page: pageNo });
}

/** The records of the first target that is not below `from`, as far as they share a leaf. */
export function firstRun(
  system: PageReader,
  from: Target,
  above: TreePath = [],
  node = nodeAt(system, CHANGE_BUFFER_ROOT_PAGE),
): Run | undefined {
  const { pageNo } = node;
  const origins = node.records(refuse);
  const reaches = (origin: number): boolean =>
    !node.isMinimum(origin) && compareTargets(targetAt(node, origin), from) >= 0;
  const first = origins.findIndex(reaches);
  if (node.leaf) {
    if (first < 0) return undefined;
    const target = targetAt(node, origins[first]);
    const own = origins.slice(first).filter((origin) => compareTargets(targetAt(node, origin), target) === 0);
    return { path: [...above, { pageNo, origin: 0 }], leaf: node, origins: own };
  }
  for (const origin of origins.slice(first < 0 ? -1 : Math.max(0, first - 1))) {
    const child = nodeAt(system, childOf(node, origin), node.level - 1);
    const run = firstRun(system, from, [...above, { pageNo, origin }], child);
    if (run) return run;
  }
  return undefined;
}

export interface WaitingChange extends Pick<BufferedChange, 'operation' | 'counter'> {
  values: Key;
}

export function changeAt(leaf: IndexPage, origin: number): WaitingChange {
  const { operation, counter, entry } = readBufferedChange(leaf, origin);
  const values = entry.map(({ isNull, start, end }) => (isNull ? null : leaf.bytes.subarray(start, end)));
  return { operation, counter, values };
}

/** All the changes that wait for a page, in order. */
export function changesFor(system: PageReader, target: Target): WaitingChange[] {
  const changes: WaitingChange[] = [];
  const seen = new Set<number>();
  for (let leaf = firstRun(system, target)?.leaf; leaf && !seen.has(leaf.pageNo);) {
    seen.add(leaf.pageNo);
    for (const origin of leaf.records(refuse)) {
      const order = compareTargets(targetAt(leaf, origin), target);
      if (order > 0) return changes;
      if (order === 0) changes.push(changeAt(leaf, origin));
    }
    const next = fileHeader.next.read(leaf.bytes);
    leaf = next === FIL_NULL ? undefined : nodeAt(system, next, 0);
  }
  return changes;
}

function removeRecord(mtr: MiniTransaction, page: Buffer, origin: number): void {
  deleteRecord(page, SELF_DESCRIBING, origin);
  mtr.record(page, RedoCode.REC_DELETE)?.u16(origin);
}

/** The pointer that stays first keeps its key and its minimum mark, which the level above relies on. */
function removePointer(mtr: MiniTransaction, node: IndexPage, origin: number): void {
  const { bytes } = node;
  if (origin !== node.next(node.marks.infimum)) return removeRecord(mtr, bytes, origin);
  const next = node.next(origin);
  mtr.writeUint(
    bytes,
    childPointerAt(bytes, origin),
    CHILD_POINTER_LENGTH,
    bytes.readUInt32BE(childPointerAt(bytes, next)),
  );
  removeRecord(mtr, bytes, next);
}

function unlink(mtr: MiniTransaction, system: Space, page: Buffer): void {
  const { prev, next } = fileHeader.readAll(page);
  if (prev !== FIL_NULL) fileHeader.next.write(mtr, mtr.page(system, prev), next);
  if (next === FIL_NULL) return;
  const right = new IndexPage(mtr.page(system, next), next);
  fileHeader.prev.write(mtr, right.bytes, prev);
  if (prev !== FIL_NULL || right.leaf) return;
  const first = right.next(right.marks.infimum);
  setMinimumMark(right.bytes, first);
  mtr.record(right.bytes, RedoCode.REC_MIN_MARK)?.u16(first);
}

/** Takes the last page of the path out of the tree, with all that it holds. */
function discard(mtr: MiniTransaction, system: Space, path: TreePath): void {
  const [{ pageNo }, pointer] = path.slice(-2).reverse();
  const page = mtr.page(system, pageNo);
  if (!pointer) {
    createPage(page, false);
    mtr.record(page, RedoCode.PAGE_CREATE);
    return pageHeader.level.write(mtr, page, 0);
  }
  unlink(mtr, system, page);
  fileHeader.type.write(mtr, page, PageType.IBUF_FREE_LIST);
  sparePages(mtr, system).addFirst({ page: pageNo, offset: freeListNode.offset });
  const parent = new IndexPage(mtr.page(system, pointer.pageNo), pointer.pageNo);
  if (pageHeader.recordCount.read(parent.bytes) > 1) removePointer(mtr, parent, pointer.origin);
  else discard(mtr, system, path.slice(0, -1));
}

/** A leaf goes only once it is empty. */
export function removeRun(mtr: MiniTransaction, system: Space, { path, leaf, origins }: Run): void {
  const page = mtr.page(system, leaf.pageNo);
  if (origins.length === pageHeader.recordCount.read(page)) return discard(mtr, system, path);
  for (const origin of origins) removeRecord(mtr, page, origin);
}
