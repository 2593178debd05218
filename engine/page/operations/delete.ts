/**
 * Removing records. These always leave garbage, even from a page's last record: a running server
 * creates such a page afresh instead, and logs that.
 */
import type { RecordFormat } from '../../record/format';
import { isCompact, landmarks, pageHeader } from '../index/page-header';
import { balanceGroup, setGroup } from './directory';
import {
  add,
  brokenPage,
  forEachRecord,
  get,
  imageOf,
  nextRecord,
  ownedBy,
  ownerOf,
  previousRecord,
  set,
  setNext,
  slotOf,
} from './records';

/** Puts the `count` records from `first` to `last` at the head of the garbage list. */
function discard(page: Buffer, first: number, last: number, count: number, bytes: number): void {
  setNext(page, last, get(page, pageHeader.free));
  set(page, pageHeader.free, first);
  add(page, pageHeader.garbage, bytes);
  add(page, pageHeader.recordCount, -count);
  set(page, pageHeader.lastInsert, 0);
}

export function deleteRecord(page: Buffer, format: RecordFormat, origin: number): void {
  if (origin < landmarks(isCompact(page)).heapStart) throw brokenPage('it has no user record there', origin);
  const { start, end } = imageOf(page, format, origin);
  const owner = ownerOf(page, origin);
  const slot = slotOf(page, owner);
  const previous = previousRecord(page, origin, slot);
  setNext(page, previous, nextRecord(page, origin));
  // A removed owner keeps its count.
  setGroup(page, slot, owner === origin ? previous : owner, ownedBy(page, owner) - 1);
  discard(page, origin, origin, 1, end - start);
  balanceGroup(page, slot);
}

/** Removes the records before `until`, one by one. */
export function deleteListStart(page: Buffer, format: RecordFormat, until: number): void {
  const { infimum } = landmarks(isCompact(page));
  if (until === infimum) return;
  forEachRecord(page, nextRecord(page, infimum), until, (origin) => deleteRecord(page, format, origin));
}

/** Removes the records from `from` on, as one run that keeps its links. */
export function deleteListEnd(page: Buffer, format: RecordFormat, from: number): void {
  const { infimum, supremum } = landmarks(isCompact(page));
  const first = from === infimum ? nextRecord(page, from) : from;
  if (first === supremum) return;
  let last = first;
  let count = 0;
  let bytes = 0;
  forEachRecord(page, first, supremum, (origin) => {
    const { start, end } = imageOf(page, format, origin);
    last = origin;
    count++;
    bytes += end - start;
  });
  const owner = ownerOf(page, first);
  const slot = slotOf(page, owner);
  const previous = previousRecord(page, first, slot);
  // The supremum takes the place of the first removed record in its group.
  let groupSize = ownedBy(page, owner);
  forEachRecord(page, first, owner, () => groupSize--);
  setGroup(page, slot, supremum, groupSize);
  set(page, pageHeader.slotCount, slot + 1);
  setNext(page, previous, supremum);
  discard(page, first, last, count, bytes);
}
