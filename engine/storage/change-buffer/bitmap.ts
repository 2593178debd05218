/** A page's entry in the change buffer's bitmap, through the buffer pool. */
import { bitmapOffset, readBitmapEntry, type BitmapEntry } from '../../page/ibuf-bitmap';
import { pagesPerGroup } from '../../page/xdes';
import type { MiniTransaction } from '../mini-transaction';
import type { BufferPool } from '../pool/buffer-pool';
import type { Space } from '../space';

/** IBUF_BITMAP_BUFFERED and IBUF_BITMAP_IBUF, among a page's four bits. */
const FLAGS = { buffered: 4, ownPage: 8 };

const bitmapPageOf = ({ format }: Space, pageNo: number): number => pageNo - (pageNo % pagesPerGroup(format)) + 1;

export const bitmapEntryOf = (pool: BufferPool, space: Space, pageNo: number): BitmapEntry =>
  readBitmapEntry(pool.fetch(space, bitmapPageOf(space, pageNo)).bytes, space.format, pageNo);

export function setBitmapFlag(
  mtr: MiniTransaction,
  space: Space,
  pageNo: number,
  flag: keyof typeof FLAGS,
  isSet: boolean,
): void {
  const bitmap = mtr.page(space, bitmapPageOf(space, pageNo));
  const at = bitmapOffset(space.format, pageNo);
  const bit = FLAGS[flag] << ((pageNo & 1) * 4);
  const byte = isSet ? bitmap[at] | bit : bitmap[at] & ~bit;
  if (byte !== bitmap[at]) mtr.writeUint(bitmap, at, 1, byte);
}
