/** How much a page holds and can still take, as InnoDB reckons it. */
import { directorySlot, isCompact, landmarks, MIN_GROUP, pageHeader, slotOffset } from '../index/page-header';
import { get, heapCount } from './records';

/** The directory bytes that are set aside for so many records, as if every group were of the least size. */
export const directoryReserve = (records: number): number => Math.ceil((records * directorySlot.width) / MIN_GROUP);

export const emptyPageRoom = (pageSize: number, compact: boolean): number =>
  slotOffset(pageSize, 1) - landmarks(compact).heapStart;

const heapSize = (page: Buffer): number => get(page, pageHeader.heapTop) - landmarks(isCompact(page)).heapStart;

/** The bytes of the records in the chain. */
export const dataSize = (page: Buffer): number => heapSize(page) - get(page, pageHeader.garbage);

const roomBeside = (page: Buffer, bytes: number, records: number): number =>
  Math.max(0, emptyPageRoom(page.length, isCompact(page)) - bytes - directoryReserve(records));

/** The bytes that `count` more records may take at the top of the heap. */
export const heapRoom = (page: Buffer, count = 1): number =>
  roomBeside(page, heapSize(page), heapCount(page) - 2 + count);

/** The same, once the garbage is gone. */
export const roomAfterReorganising = (page: Buffer, count = 1): number =>
  roomBeside(page, dataSize(page), get(page, pageHeader.recordCount) + count);
