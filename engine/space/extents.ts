/** Extents, as their descriptors tell them. */
import { DamageError, isUnreadable } from '../bytes/errors';
import { addressText, type Address } from '../bytes/pointers';
import { fspHeader } from '../page/fsp-header';
import type { SpaceFormat } from '../page/space-format';
import {
  EXTENT_STATES,
  extentsPerGroup,
  isPageFree,
  pagesPerGroup,
  usedPages,
  xdesEntry,
  xdesOffset,
  xdesSize,
  type ExtentState,
} from '../page/xdes';
import type { PageReader } from './page-reader';

export interface Extent {
  number: number;
  firstPage: number;
  descriptor: Address;
  /** Undefined for a value that is no state. */
  state?: ExtentState;
  /** Only where a segment owns it. */
  segmentId?: bigint;
  /** The pages in use, counted from the first. */
  used: number[];
}

export function descriptorAddress(format: SpaceFormat, extent: number): Address {
  const perGroup = extentsPerGroup(format);
  return { page: Math.floor(extent / perGroup) * pagesPerGroup(format), offset: xdesOffset(format, extent % perGroup) };
}

/** The extent whose list node is at this address. */
export function extentOfNode(format: SpaceFormat, node: Address): number {
  const nth = (node.offset - xdesEntry.node.offset - xdesOffset(format, 0)) / xdesSize(format);
  if (node.page % pagesPerGroup(format) !== 0 || !Number.isInteger(nth) || nth < 0 || nth >= extentsPerGroup(format)) {
    throw new DamageError(`The list leads to ${addressText(node)}, which is no extent descriptor.`, {
      code: 'list-broken',
    });
  }
  return node.page / format.pagesPerExtent + nth;
}

/** From the free limit on, descriptors have not been written and may hold anything. */
const isDescribed = (pages: PageReader, pageNo: number): boolean => pageNo < fspHeader.freeLimit.read(pages.page(0));

export function readExtent(pages: PageReader, number: number): Extent {
  const { format } = pages;
  const place = { number, firstPage: number * format.pagesPerExtent, descriptor: descriptorAddress(format, number) };
  if (!isDescribed(pages, place.firstPage)) return { ...place, state: 'NOT_INITED', used: [] };
  const page = pages.page(place.descriptor.page);
  const entry = place.descriptor.offset;
  const state: ExtentState | undefined = EXTENT_STATES[xdesEntry.state.read(page, entry)];
  const segmentId = state === 'FSEG' || state === 'FSEG_FRAG' ? xdesEntry.segmentId.read(page, entry) : undefined;
  return { ...place, state, segmentId, used: state === 'NOT_INITED' ? [] : usedPages(page, entry, format) };
}

/** Whether the page is allocated; undefined if its descriptor cannot be read. */
export function isPageInUse(pages: PageReader, pageNo: number): boolean | undefined {
  const { pagesPerExtent } = pages.format;
  const descriptor = descriptorAddress(pages.format, Math.floor(pageNo / pagesPerExtent));
  try {
    if (fspHeader.size.read(pages.page(0)) === 0) return undefined;
    return (
      isDescribed(pages, pageNo) && !isPageFree(pages.page(descriptor.page), descriptor.offset, pageNo % pagesPerExtent)
    );
  } catch (error) {
    if (isUnreadable(error)) return undefined;
    throw error;
  }
}
