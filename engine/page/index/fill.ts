import type { IndexPage } from './index-page';
import { pageHeader, slotOffset } from './page-header';

/** The bytes that an empty page has for records and their slots, and how many of them the chain takes. */
export function roomOf(page: IndexPage): { room: number; taken: number } {
  const directoryEnd = slotOffset(page.bytes.length, 1);
  const records = page.heapTop - page.marks.heapStart - pageHeader.garbage.read(page.bytes);
  return { room: directoryEnd - page.marks.heapStart, taken: records + directoryEnd - page.directoryStart };
}

export function fillPercent(page: IndexPage): number {
  const { room, taken } = roomOf(page);
  return Math.max(0, Math.min(100, Math.round((100 * taken) / room)));
}
