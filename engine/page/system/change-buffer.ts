/**
 * The change buffer: one B+tree in the system tablespace, of changes to secondary leaves that were
 * not in memory. Page 3 finds its segment and page 4 is its root. It keeps its own list of spare
 * pages, so that it can grow without waiting for the allocator.
 */
import { cover, unused, type Field } from '../../bytes/field';
import { listBase, listNode, segmentHeader } from '../../bytes/pointers';
import { struct } from '../../bytes/struct';
import { fileHeader, type BodyDescriber } from '../file-header';
import { pageHeader } from '../index/page-header';

export const CHANGE_BUFFER_HEADER_PAGE = 3;
export const CHANGE_BUFFER_ROOT_PAGE = 4;
export const CHANGE_BUFFER_INDEX_ID = 0xffffffff00000000n;

export const changeBufferHeader = struct(
  'Change Buffer Header',
  {
    at: pageHeader.end,
    role: 'header',
    meaning: 'It has a page of its own, so that the tree need not be latched to grow.',
  },
  { segment: segmentHeader('IBUF_TREE_SEG_HEADER', "The segment that holds all of the change buffer's pages.") },
);

/** Both lie where another tree's root has its segment headers. */
const inPageHeader = { at: pageHeader.leafSegment.offset, role: 'pointer' } as const;

export const freeList = struct('Free list', inPageHeader, {
  base: listBase('PAGE_BTR_IBUF_FREE_LIST', "The change buffer's spare pages."),
}).base;

export const freeListNode = struct('Free list', inPageHeader, {
  node: listNode('PAGE_BTR_IBUF_FREE_LIST_NODE', "This page's place in the list of spare pages, while it is one."),
}).node;

export const isChangeBufferNode = (page: Buffer): boolean => pageHeader.indexId.read(page) === CHANGE_BUFFER_INDEX_ID;

/** Puts the free list in place of the segment headers of a described Page Header. */
export function showFreeList(header: Field, page: Buffer, pageNo: number): void {
  const list = {
    ...(pageNo === CHANGE_BUFFER_ROOT_PAGE ? freeList : freeListNode).describe(page),
    role: 'pointer' as const,
  };
  header.children = [
    ...(header.children ?? []).filter(({ offset }) => offset < list.offset),
    list,
    ...unused(page, list.offset + list.length, pageHeader.end, "The rest of the room for a root's segment headers."),
  ];
}

/** A page that holds one structure and nothing else. */
export function holdingOnly(describe: (page: Buffer) => Field): BodyDescriber {
  return ({ page, end }) =>
    cover([describe(page)], fileHeader.end, end, (from, to) =>
      unused(page, from, to, 'Nothing is stored here.', 'Unused'),
    );
}

export const describeChangeBufferHeaderPage = holdingOnly((page) => changeBufferHeader.describe(page));

export const describeFreeListPage = holdingOnly((page) => ({ ...freeListNode.describe(page), role: 'pointer' }));
