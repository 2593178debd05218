/** Creating and freeing a whole tree. */
import { pageHeader } from '../../page/index/page-header';
import type { IndexLayout } from '../../record/layout';
import { Segment } from '../allocation/segment';
import { SpaceAllocator } from '../allocation/space-allocator';
import type { MiniTransaction } from '../mini-transaction';
import type { Space } from '../space';
import type { Storage } from '../storage';
import { clearFreeBits } from './free-bits';
import { Node } from './node';
import { WritableTree, type TreeOptions } from './tree';

/** How many extents InnoDB makes sure of before it creates a segment. */
export const SEGMENT_EXTENTS = 2;

export interface NewTree extends TreeOptions {
  space: Space;
  indexId: bigint;
  layout: IndexLayout;
}

/** An empty tree with its two segments. The caller notes its root in the same mini-transaction, or a crash loses it. */
export function createTree(storage: Storage, mtr: MiniTransaction, definition: NewTree): WritableTree {
  const { space, indexId, layout } = definition;
  const allocator = new SpaceAllocator(mtr, space);
  allocator.reserve(SEGMENT_EXTENTS, 'normal');
  const { frame } = Segment.createWithPage(mtr, space, pageHeader.topSegment.offset);
  allocator.reserve(SEGMENT_EXTENTS, 'normal');
  Segment.create(mtr, space, { page: frame.pageNo, offset: pageHeader.leafSegment.offset });
  const tree = new WritableTree(storage, space, frame.pageNo, indexId, layout, definition);
  clearFreeBits(new Node(tree, mtr, frame).format(0));
  return tree;
}

/**
 * Frees every page, in many small mini-transactions, and may be run again after a crash between them.
 * `forget` runs in the last, which frees the root.
 */
export function freeTree(
  storage: Storage,
  space: Space,
  rootPage: number,
  forget?: (mtr: MiniTransaction) => void,
): void {
  const segment = (mtr: MiniTransaction, header: 'leafSegment' | 'topSegment'): Segment =>
    Segment.at(mtr, space, { page: rootPage, offset: pageHeader[header].offset });
  // Both segments outlive their pages, so that a second run finds them.
  for (const header of ['leafSegment', 'topSegment'] as const)
    while (!storage.change((mtr) => segment(mtr, header).freeStep(rootPage)));
  storage.change((mtr) => {
    segment(mtr, 'leafSegment').freeStep();
    segment(mtr, 'topSegment').freeStep();
    pageHeader.indexId.write(mtr, mtr.page(space, rootPage), 0n);
    forget?.(mtr);
  });
}
