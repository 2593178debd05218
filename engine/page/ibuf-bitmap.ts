/** The change buffer's bitmap: four bits for each page of the group, the even page in the low half of a byte. */
import { group, unused, type Field } from '../bytes/field';
import { fileHeader, type BodyDescriber } from './file-header';
import { pageHeader } from './index/page-header';
import type { SpaceFormat } from './space-format';
import { pagesPerGroup } from './xdes';

/** It starts where an index page's records would. */
const BITMAP_START = pageHeader.end;

export interface BitmapEntry {
  /** IBUF_BITMAP_FREE: at least 0, 1, 2 or 4 thirty-seconds of the page are free. */
  free: number;
  /** IBUF_BITMAP_BUFFERED: changes to the page wait in the change buffer. */
  buffered: boolean;
  /** IBUF_BITMAP_IBUF: the page is part of the change buffer itself. */
  ownPage: boolean;
}

export const bitmapOffset = (format: SpaceFormat, pageNo: number): number =>
  BITMAP_START + ((pageNo % pagesPerGroup(format)) >> 1);

const nibbleOf = (page: Buffer, format: SpaceFormat, pageNo: number): number =>
  (page[bitmapOffset(format, pageNo)] >> ((pageNo & 1) * 4)) & 0xf;

export function readBitmapEntry(page: Buffer, format: SpaceFormat, pageNo: number): BitmapEntry {
  const bits = nibbleOf(page, format, pageNo);
  // The lowest bit is the high bit of the free class.
  return { free: (bits & 1) * 2 + ((bits >> 1) & 1), buffered: (bits & 4) !== 0, ownPage: (bits & 8) !== 0 };
}

function describeEntry(page: Buffer, format: SpaceFormat, pageNo: number): Field {
  const { free, buffered, ownPage } = readBitmapEntry(page, format, pageNo);
  const room = free ? `at least ${(format.physicalSize / 32) * [0, 1, 2, 4][free]} bytes free` : 'no room known';
  const traits = [
    `page ${pageNo}: ${room}`,
    ...(buffered ? ['changes are buffered'] : []),
    ...(ownPage ? ['part of the change buffer'] : []),
  ];
  return {
    name: 'bitmap entry',
    offset: bitmapOffset(format, pageNo),
    length: 1,
    bit: pageNo & 1 ? 0 : 4,
    bits: 4,
    value: String(nibbleOf(page, format, pageNo)),
    display: traits.join(', '),
    meaning: 'From the lowest bit: two of IBUF_BITMAP_FREE, then IBUF_BITMAP_BUFFERED and IBUF_BITMAP_IBUF.',
    link: { page: pageNo },
  };
}

export const describeBitmapPage: BodyDescriber = ({ page, pageNo, format, end }) => {
  const first = pageNo - (pageNo % pagesPerGroup(format));
  const bitmapEnd = BITMAP_START + pagesPerGroup(format) / 2;
  const pageAt = (offset: number): number => first + (offset - BITMAP_START) * 2;
  const entries: Field[] = [];
  for (let at = BITMAP_START; at < bitmapEnd;) {
    const start = at;
    while (at < bitmapEnd && page[at] === 0) at++;
    const meaning = 'Pages with all four bits clear: no room is known, and no change is buffered.';
    const display = `pages ${pageAt(start)} to ${pageAt(at) - 1}`;
    entries.push(
      ...unused(page, start, at, meaning, 'clear entries').map((run) => ({ ...run, detail: `For ${display}.` })),
    );
    if (at < bitmapEnd)
      entries.push(describeEntry(page, format, pageAt(at) + 1), describeEntry(page, format, pageAt(at++)));
  }
  const meaning = 'Says for each page of the group whether a change to it can wait in the change buffer.';
  return [
    ...unused(page, fileHeader.end, BITMAP_START, 'Where an index page has its Page Header.', 'Unused header'),
    group('Change buffer bitmap', entries, { role: 'value', meaning }),
    ...unused(page, bitmapEnd, end, 'The bitmap needs no more.', 'Unused'),
  ];
};
