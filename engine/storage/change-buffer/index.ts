/**
 * The change buffer: changes to secondary leaves that were not in the buffer pool, which wait in the
 * system tablespace until their page is read. A bit in the page's bitmap says that some do.
 *
 *   pool.afterRead = (frame) => changeBuffer.isWaiting(frame) && changeBuffer.merge(treeOf(frame), frame.pageNo);
 */
import { DamageError } from '../../bytes/errors';
import { bitmapOffset, readBitmapEntry } from '../../page/ibuf-bitmap';
import { IndexPage } from '../../page/index/index-page';
import { pageHeader } from '../../page/index/page-header';
import { searchPage } from '../../page/index/search';
import { previousRecord } from '../../page/operations';
import { PageType } from '../../page/page-type';
import { fileHeader } from '../../page/file-header';
import { readBufferedChange, type BufferedChange } from '../../page/system/buffered-change';
import { pagesPerGroup } from '../../page/xdes';
import { InfoBit, infoBits } from '../../record/header';
import { compareKey, keyIdentity, keyOf, type Key } from '../../record/key';
import type { MiniTransaction } from '../mini-transaction';
import type { Frame } from '../pool/frame';
import type { Space } from '../space';
import type { Storage } from '../storage';
import { refreshFreeBits } from '../tree/free-bits';
import { insertKeepingPlace } from '../tree/insert';
import type { Node } from '../tree/node';
import type { WritableTree } from '../tree/tree';
import { firstRun, removeRun, targetAt, type Run, type Target } from './buffer-tree';

export type { Target };

/** IBUF_BITMAP_BUFFERED, among a page's four bits. */
const BUFFERED_BIT = 4;

const bitmapPageOf = ({ format }: Space, pageNo: number): number => pageNo - (pageNo % pagesPerGroup(format)) + 1;

function clearBufferedBit(mtr: MiniTransaction, space: Space, pageNo: number): void {
  const bitmap = mtr.page(space, bitmapPageOf(space, pageNo));
  const at = bitmapOffset(space.format, pageNo);
  mtr.writeUint(bitmap, at, 1, bitmap[at] & ~(BUFFERED_BIT << ((pageNo & 1) * 4)));
}

interface Change {
  operation: BufferedChange['operation'];
  values: Key;
}

function changeAt(leaf: IndexPage, origin: number): Change {
  const { operation, entry } = readBufferedChange(leaf, origin);
  return {
    operation,
    values: entry.map(({ isNull, start, end }) => (isNull ? null : leaf.bytes.subarray(start, end))),
  };
}

/** Returns false if an insert finds no room, which the bitmap's free bits are there to rule out. */
function apply(node: Node, { operation, values }: Change): boolean {
  const { tree, bytes } = node;
  let origin = searchPage(new IndexPage(bytes, node.pageNo), tree, values, 'at-or-below');
  const found = origin !== node.marks.infimum && compareKey(tree.layout, values, bytes, node.locate(origin)) === 0;
  if (operation === 'delete-mark') {
    if (found) node.setDeleteMark(origin, true, undefined);
    return true;
  }
  if (operation === 'delete') {
    // A merge never changes the tree's shape, so a page keeps its last record.
    if (found && node.count > 1 && infoBits(bytes, origin, tree.layout.compact) & InfoBit.DELETED) node.delete(origin);
    return true;
  }
  if (found && keyIdentity(keyOf(bytes, node.locate(origin))) === keyIdentity(values)) {
    node.setDeleteMark(origin, false, undefined);
    return true;
  }
  if (found) {
    // The delete-marked entry sorts as equal but is spelled otherwise.
    const previous = previousRecord(bytes, origin);
    node.delete(origin);
    origin = previous;
  }
  return insertKeepingPlace({ node, origin }, tree.builder.build({ values })) !== 0;
}

export class ChangeBuffer {
  constructor(
    private readonly storage: Storage,
    private readonly system: Space,
  ) {}

  /** Whether changes wait for this page. It reads the bitmap only for a page that could have some. */
  isWaiting({ space, pageNo, bytes }: Frame): boolean {
    if (fileHeader.type.read(bytes) !== PageType.INDEX || pageHeader.level.read(bytes) > 0) return false;
    const bitmap = this.storage.pool.fetch(space, bitmapPageOf(space, pageNo)).bytes;
    return readBitmapEntry(bitmap, space.format, pageNo).buffered;
  }

  /** The pages that changes wait for, in order. Each may be merged or discarded before the next is asked for. */
  *targets(): Generator<Target> {
    for (let run = this.runFrom({ spaceId: 0, page: 0 }); run;) {
      const { spaceId, page } = targetAt(run.leaf, run.origins[0]);
      yield { spaceId, page };
      run = this.runFrom({ spaceId, page: page + 1 });
    }
  }

  /** Makes the changes that wait for a leaf of `tree`, and returns how many. Throws DamageError if one does not fit it. */
  merge(tree: WritableTree, pageNo: number): number {
    const { space, layout } = tree;
    let merged = 0;
    for (let run; (run = this.runOf(space.id, pageNo));) {
      const { leaf, origins, path } = run;
      // A server marks a record that it has applied but could not yet remove.
      const changes = origins.map((origin) => (leaf.isDeleted(origin) ? undefined : changeAt(leaf, origin)));
      if (changes.some((change) => change && change.values.length !== layout.fields.length))
        throw new DamageError(`A buffered change does not have the fields of ${layout.index.name}.`, { page: pageNo });
      tree.generation++;
      const done = this.storage.change((mtr) => {
        const node = tree.node(mtr, pageNo, 0);
        node.raiseMaxTrxId(pageHeader.maxTrxId.read(leaf.bytes));
        const stuck = changes.findIndex((change) => change && !apply(node, change));
        const applied = stuck < 0 ? origins : origins.slice(0, stuck);
        removeRun(mtr, this.system, { leaf, path, origins: applied });
        refreshFreeBits(node);
        return applied.length;
      });
      if (done < origins.length)
        throw new DamageError(`A buffered insert does not fit page ${pageNo}.`, { page: pageNo });
      merged += changes.filter(Boolean).length;
    }
    this.storage.change((mtr) => clearBufferedBit(mtr, space, pageNo));
    return merged;
  }

  /** Drops what waits for a page that has been freed. `space` is absent if the whole tablespace is gone. */
  discard({ spaceId, page }: Target, space?: Space): void {
    for (let run; (run = this.runOf(spaceId, page));) this.remove(run);
    if (space && page < space.pageCount) this.storage.change((mtr) => clearBufferedBit(mtr, space, page));
  }

  private remove(run: Run): void {
    this.storage.change((mtr) => removeRun(mtr, this.system, run));
  }

  private runFrom(target: Target): Run | undefined {
    return firstRun(this.storage.pool.pagesOf(this.system), target);
  }

  private runOf(spaceId: number, page: number): Run | undefined {
    const run = this.runFrom({ spaceId, page });
    const target = run && targetAt(run.leaf, run.origins[0]);
    return target?.spaceId === spaceId && target.page === page ? run : undefined;
  }
}
