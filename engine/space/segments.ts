/** File segments, and the B+tree roots that are found through them. */
import { unlessDamaged } from '../bytes/errors';
import { findingFrom, type Report } from '../bytes/finding';
import { FIL_NULL, type Address, type ListBase } from '../bytes/pointers';
import { typeOfPage } from '../page/frame';
import { fspHeader } from '../page/fsp-header';
import { isCompact, pageHeader } from '../page/index/page-header';
import { fragmentSlots, INODE_MAGIC, inodeEntry, inodeOffsets } from '../page/inode';
import { holdsRecords, type PageTypeName } from '../page/page-type';
import { extentOfNode, readExtent } from './extents';
import { listNodes } from './list';
import type { PageReader } from './page-reader';
import type { Tablespace } from './tablespace';

export interface Segment {
  id: bigint;
  inode: Address;
  fragments: number[];
  notFullUsed: number;
  free: ListBase;
  notFull: ListBase;
  full: ListBase;
}

export interface TreeRoot {
  page: number;
  indexId: bigint;
  type: PageTypeName;
  compact: boolean;
  leafSegment: Address;
  topSegment: Address;
}

const FIRST_INODE_PAGE = 2;

export const sameAddress = (a: Address, b: Address): boolean => a.page === b.page && a.offset === b.offset;

function inodePages(pages: PageReader, report: Report): number[] {
  const found = new Set([FIRST_INODE_PAGE]);
  for (const list of [fspHeader.fullInodePages, fspHeader.freeInodePages]) {
    try {
      const { first, length } = list.read(pages.page(0));
      if (length > 0) for (const { page } of listNodes(pages, first)) found.add(page);
    } catch (error) {
      report(findingFrom(error, { page: 0, offset: list.offset, code: 'list-broken' }));
    }
  }
  return [...found].sort((a, b) => a - b);
}

export function readSegment(pages: PageReader, inode: Address): Segment | undefined {
  const page = pages.page(inode.page);
  const id = inodeEntry.segmentId.read(page, inode.offset);
  if (id === 0n || inodeEntry.magic.read(page, inode.offset) !== INODE_MAGIC) return undefined;
  const { notFullUsed, free, notFull, full } = inodeEntry.readAll(page, inode.offset);
  const fragments = fragmentSlots(page, inode.offset, pages.format).filter((slot) => slot !== FIL_NULL);
  return { id, inode, fragments, notFullUsed, free, notFull, full };
}

export function readSegments(pages: PageReader, report: Report): Segment[] {
  const offsets = inodeOffsets(pages.format);
  return inodePages(pages, report).flatMap((page) => {
    try {
      if (typeOfPage(pages.page(page), pages.format) !== 'INODE') return [];
      return offsets.flatMap((offset) => readSegment(pages, { page, offset }) ?? []);
    } catch (error) {
      report(findingFrom(error, { page, offset: 0, code: 'inode-page' }));
      return [];
    }
  });
}

/** How many pages a segment holds, and how many of them it uses. */
export function segmentPages(segment: Segment, pagesPerExtent: number): { reserved: number; used: number } {
  const { fragments, free, notFull, full, notFullUsed } = segment;
  return {
    reserved: fragments.length + (free.length + notFull.length + full.length) * pagesPerExtent,
    used: fragments.length + full.length * pagesPerExtent + notFullUsed,
  };
}

/** The pages that a segment uses. Throws DamageError where one of its lists breaks. */
export function* pagesOfSegment(pages: PageReader, segment: Segment): Generator<number> {
  yield* segment.fragments;
  for (const { first } of [segment.full, segment.notFull]) {
    for (const node of listNodes(pages, first)) {
      const { firstPage, used } = readExtent(pages, extentOfNode(pages.format, node));
      for (const nth of used) yield firstPage + nth;
    }
  }
}

/** Only a root has segment headers. Its checksum may be wrong: a damaged root is still the root. */
function rootAt(space: Tablespace, pageNo: number): TreeRoot | undefined {
  const page = unlessDamaged(() => space.load(pageNo).bytes);
  const type = page && typeOfPage(page, space.format);
  if (!page || !type || !holdsRecords(type)) return undefined;
  const { indexId, leafSegment, topSegment } = pageHeader.readAll(page);
  return topSegment.offset === 0
    ? undefined
    : { page: pageNo, indexId, type, compact: isCompact(page), leafSegment, topSegment };
}

/** A new table's roots are the first pages that it takes, so this many hold them when its INODE page is lost. */
const FIRST_PAGES = 70;

/** The roots in order of creation. A root is the first page of its index's non-leaf segment. */
export function findRoots(space: Tablespace, segments: Segment[]): TreeRoot[] {
  const roots = segments.length
    ? segments.flatMap(({ fragments, inode }) => {
        const root = fragments.length ? rootAt(space, fragments[0]) : undefined;
        return root && sameAddress(root.topSegment, inode) ? [root] : [];
      })
    : Array.from({ length: Math.min(FIRST_PAGES, space.pageCount) }, (_, pageNo) => rootAt(space, pageNo) ?? []).flat();
  return roots.sort((a, b) => Number(a.indexId - b.indexId));
}
