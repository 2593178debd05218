/** Extent descriptors: page 0 and each XDES page hold one for every extent of their group. */
import { group, unused, type Field } from '../bytes/field';
import { listNode } from '../bytes/pointers';
import { named, struct, u32, u64 } from '../bytes/struct';
import { hex } from '../bytes/words';
import type { BodyDescriber, PageBody } from './file-header';
import { fspHeader } from './fsp-header';
import type { SpaceFormat } from './space-format';

/** By the value of XDES_STATE. */
export const EXTENT_STATES = ['NOT_INITED', 'FREE', 'FREE_FRAG', 'FULL_FRAG', 'FSEG', 'FSEG_FRAG'] as const;
export type ExtentState = (typeof EXTENT_STATES)[number];

/** The bitmap follows: two bits for each page, from the lowest bit on, of which the first says "free". */
export const xdesEntry = struct(
  'XDES entry',
  {},
  {
    segmentId: u64('XDES_ID', 'The segment that owns this extent, if its state is FSEG.'),
    node: listNode('XDES_FLST_NODE', 'Links this extent into the list that it is on.'),
    state: u32(
      'XDES_STATE',
      'Whether the extent is free, hands out single pages, or belongs to a segment.',
      named(EXTENT_STATES),
    ),
  },
);

export const xdesSize = (format: SpaceFormat): number => xdesEntry.byteLength + format.pagesPerExtent / 4;

/** A group has as many pages as a page has bytes. */
export const pagesPerGroup = (format: SpaceFormat): number => format.physicalSize;

export const extentsPerGroup = (format: SpaceFormat): number => pagesPerGroup(format) / format.pagesPerExtent;

/** Where the descriptor of a group's nth extent lies. */
export const xdesOffset = (format: SpaceFormat, nth: number): number => fspHeader.end + nth * xdesSize(format);

export const descriptorsEnd = (format: SpaceFormat): number => xdesOffset(format, extentsPerGroup(format));

export function isPageFree(page: Buffer, entry: number, nth: number): boolean {
  return ((page[entry + xdesEntry.end + (nth >> 2)] >> ((nth & 3) * 2)) & 1) === 1;
}

/** The pages of the extent that are in use, counted from its first. */
export function usedPages(page: Buffer, entry: number, format: SpaceFormat): number[] {
  const used: number[] = [];
  for (let nth = 0; nth < format.pagesPerExtent; nth++) if (!isPageFree(page, entry, nth)) used.push(nth);
  return used;
}

/** [0, 1, 2, 5] → "0–2, 5". */
function ranges(numbers: number[]): string {
  const starts = numbers.filter((number, i) => numbers[i - 1] !== number - 1);
  const ends = numbers.filter((number, i) => numbers[i + 1] !== number + 1);
  return starts.map((start, i) => (start === ends[i] ? start : `${start}–${ends[i]}`)).join(', ');
}

function describeEntry({ page, format }: PageBody, entry: number, extent: number): Field {
  const first = extent * format.pagesPerExtent;
  const used = usedPages(page, entry, format);
  const offset = entry + xdesEntry.end;
  const end = entry + xdesSize(format);
  const usage = `${used.length} of ${format.pagesPerExtent} pages used`;
  const bitmap: Field = {
    name: 'XDES_BITMAP',
    offset,
    length: end - offset,
    role: 'value',
    value: hex(page, offset, end),
    display: usage,
    meaning: 'Two bits for each page of the extent: the lower is set if the page is free, the other is unused.',
    detail: used.length ? `In use: ${ranges(used.map((nth) => first + nth))}.` : 'Every page is free.',
  };
  return group('XDES entry', [...xdesEntry.describeMembers(page, entry), bitmap], {
    label: `extent ${extent}`,
    display: `${EXTENT_STATES[xdesEntry.state.read(page, entry)] ?? 'no known state'}, ${usage}`,
    meaning: 'Describes one extent.',
    detail: `Pages ${first} to ${first + format.pagesPerExtent - 1}.`,
    link: { page: first },
  });
}

export function describeDescriptors(body: PageBody): Field {
  const { page, pageNo, format } = body;
  let count = extentsPerGroup(format);
  while (count > 0 && xdesEntry.state.read(page, xdesOffset(format, count - 1)) === 0) count--;
  const firstExtent = Math.floor(pageNo / format.pagesPerExtent);
  const entries = Array.from({ length: count }, (_, nth) =>
    describeEntry(body, xdesOffset(format, nth), firstExtent + nth),
  );
  const rest = unused(
    page,
    xdesOffset(format, count),
    descriptorsEnd(format),
    'Descriptors of extents that the tablespace has not reached.',
    'unused descriptors',
  );
  return group('Extent descriptors', [...entries, ...rest], {
    role: 'key',
    meaning: 'One entry for each extent of this group.',
  });
}

export const describeXdesPage: BodyDescriber = (body) => [
  ...unused(body.page, fspHeader.start, fspHeader.end, 'Where page 0 has the FSP Header.', 'Unused header'),
  describeDescriptors(body),
  ...unused(body.page, descriptorsEnd(body.format), body.end, 'The descriptors need no more.', 'Unused'),
];
