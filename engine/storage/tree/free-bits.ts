/**
 * The two bits in the change buffer's bitmap that say how much room a secondary leaf has. They may
 * understate it, but never overstate it: a buffered insert must fit when it is merged.
 */
import { bitmapOffset } from '../../page/ibuf-bitmap';
import { roomAfterReorganising } from '../../page/operations';
import { pagesPerGroup } from '../../page/xdes';
import type { Node } from './node';

/** By thirty-seconds of a page. */
const CLASSES = [0, 1, 2, 2];
const ROOMIEST = 3;

function classOf({ tree }: Node, room: number): number {
  const { zipped, pageSize } = tree.space.format;
  // What a compressed page can still take is known only by trying.
  return zipped ? 0 : (CLASSES[Math.floor((room * 32) / pageSize)] ?? ROOMIEST);
}

function write(node: Node, free: number): void {
  const { mtr, tree, pageNo } = node;
  if (!tree.isBufferable || node.level > 0) return;
  const { format } = tree.space;
  const bitmap = mtr.page(tree.space, pageNo - (pageNo % pagesPerGroup(format)) + 1);
  const at = bitmapOffset(format, pageNo);
  const shift = (pageNo & 1) * 4;
  const swapped = (free >> 1) | ((free & 1) << 1);
  mtr.writeUint(bitmap, at, 1, (bitmap[at] & ~(3 << shift)) | (swapped << shift));
}

export const clearFreeBits = (node: Node): void => write(node, 0);

export const refreshFreeBits = (node: Node): void => write(node, classOf(node, roomAfterReorganising(node.bytes)));

/** After a change to a page that had `roomBefore`. The bitmap is left alone unless the page has changed class. */
export function adjustFreeBits(node: Node, roomBefore: number, roomAfter = roomAfterReorganising(node.bytes)): void {
  const after = classOf(node, roomAfter);
  if (after !== classOf(node, roomBefore) || node.tree.space.format.zipped) write(node, after);
}

/** The same after an insert, which is reckoned at its size and a whole slot. */
export function chargeFreeBits(node: Node, roomBefore: number, size: number): void {
  if (node.tree.isBufferable)
    adjustFreeBits(node, roomBefore, roomBefore >= size + 2 ? roomBefore - size - 2 : undefined);
}
