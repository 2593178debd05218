/**
 * The tree view's content. A node's id is its path, so any node's children can be worked out from
 * the id alone, reading only the pages that they show:
 *
 *   groups/group:0/extent:1/page:70        segments/segment:2:242/list:full/extent:9/page:580
 */
import { isUnreadable } from '../../bytes/errors';
import { NULL_ADDRESS } from '../../bytes/pointers';
import { counted, grouped } from '../../bytes/words';
import { typeOfPage } from '../../page/frame';
import { pageHeader } from '../../page/index/page-header';
import { inodeEntry } from '../../page/inode';
import { holdsRecords, PAGE_TYPE_MEANINGS } from '../../page/page-type';
import { extentsPerGroup, pagesPerGroup } from '../../page/xdes';
import { extentOfNode, isPageInUse, readExtent } from '../../space/extents';
import { listNodes } from '../../space/list';
import { readSegment, segmentPages, type Segment } from '../../space/segments';
import type { Handlers } from '../handler';
import type { OpenFile } from '../open-file';
import type { OutlineNode } from '../protocol';
import { segmentName } from '../segment-names';
import { indexInfo } from './info';
import { logOutline } from './redo/outline';
import { UNDO_LISTERS, undoFolders } from './undo-outline';

/** A node whose id is still only its own step of the path. */
type Step = OutlineNode;
type Lister = (file: OpenFile, ...path: string[][]) => Step[];

const LISTS = { free: 'FREE', notFull: 'NOT_FULL', full: 'FULL' } as const;
type ListName = keyof typeof LISTS;
/** A longer list of extents is split into folders of this many. */
const RANGE = 500;

const range = (start: number, end: number): number[] =>
  Array.from({ length: Math.max(0, end - start) }, (_, i) => start + i);

/** One unreadable page costs one node, which keeps its place and says why. */
function orFault(fallback: Omit<Step, 'kind'>, make: () => Step): Step {
  try {
    return make();
  } catch (error) {
    if (!isUnreadable(error)) throw error;
    const locked = 'kind' in error && error.kind === 'key';
    return {
      ...fallback,
      kind: locked ? 'page' : 'fault',
      description: locked ? 'encrypted' : 'unreadable',
      tooltip: error.message,
    };
  }
}

function pageStep(file: OpenFile, pageNo: number): Step {
  const base = { id: `page:${pageNo}`, label: `Page ${pageNo}`, target: { page: pageNo }, hasChildren: false };
  const { space } = file;
  return orFault(base, () => {
    const { bytes, fault } = space.load(pageNo);
    const type = typeOfPage(bytes, space.format);
    const free = space.identity.layout === 'tablespace' && isPageInUse(space, pageNo) === false;
    const traits = [type === 'ALLOCATED' && free ? 'never used' : (type ?? 'unknown type')];
    if (type && holdsRecords(type)) {
      const level = pageHeader.level.read(bytes);
      if (type !== 'SDI')
        traits.push(indexInfo(file, { indexId: pageHeader.indexId.read(bytes), page: pageNo, type }).name);
      traits.push(level === 0 ? 'leaf' : `level ${level}`);
    }
    if (free && type !== 'ALLOCATED') traits.unshift('free');
    if (fault)
      return { ...base, kind: 'fault', description: [...traits, 'bad checksum'].join(' · '), tooltip: fault.message };
    return {
      ...base,
      kind: free ? 'free-page' : 'page',
      description: traits.join(' · '),
      tooltip: type && PAGE_TYPE_MEANINGS[type],
    };
  });
}

function extentStep(file: OpenFile, number: number): Step {
  const { space } = file;
  const { pagesPerExtent } = space.format;
  const first = number * pagesPerExtent;
  const base = { id: `extent:${number}`, label: `Extent ${number}`, hasChildren: first < space.pageCount };
  const tooltip = `Pages ${grouped(first)} to ${grouped(first + pagesPerExtent - 1)}`;
  if (space.identity.layout === 'copies') return { ...base, kind: 'extent', tooltip };
  return orFault(base, () => {
    const { state, segmentId, used, descriptor } = readExtent(space, number);
    if (state === 'NOT_INITED') return { ...base, kind: 'extent', description: 'not yet initialised', tooltip };
    const owner = file.contents.segments.find(({ id }) => id === segmentId);
    const traits = [
      state ?? 'unknown state',
      ...(owner ? [segmentName(file, owner)] : []),
      `${used.length}/${pagesPerExtent} used`,
    ];
    return { ...base, kind: 'extent', description: traits.join(' · '), tooltip, target: descriptor };
  });
}

function segmentOf(file: OpenFile, path: string[][]): Segment | undefined {
  const [, page, offset] = path.find(([kind]) => kind === 'segment') ?? [];
  return readSegment(file.space, { page: Number(page), offset: Number(offset) });
}

function listedExtents(file: OpenFile, path: string[][], list: ListName, start: number): Step[] {
  const { space } = file;
  const steps: Step[] = [];
  const walk = (): Step => {
    let nth = 0;
    for (const node of listNodes(space, segmentOf(file, path)?.[list].first ?? NULL_ADDRESS)) {
      if (nth++ >= start) steps.push(extentStep(file, extentOfNode(space.format, node)));
      if (nth === start + RANGE) break;
    }
    return steps[0];
  };
  const end = orFault({ id: 'fault', label: 'The list is broken', hasChildren: false }, walk);
  return end?.id === 'fault' ? [...steps, end] : steps;
}

const LISTERS: Record<string, Lister> = {
  ...UNDO_LISTERS,
  groups({ space }) {
    const size = pagesPerGroup(space.format);
    return range(0, Math.ceil(space.pageCount / size)).map((group) => {
      const description = `pages ${grouped(group * size)} to ${grouped(Math.min(space.pageCount, (group + 1) * size) - 1)}`;
      return { id: `group:${group}`, kind: 'group', label: `Group ${group}`, description, hasChildren: true };
    });
  },
  group(file, [, group]) {
    const { format, pageCount } = file.space;
    const first = Number(group) * extentsPerGroup(format);
    return range(first, Math.min(first + extentsPerGroup(format), Math.ceil(pageCount / format.pagesPerExtent))).map(
      (extent) => extentStep(file, extent),
    );
  },
  extent(file, [, extent]) {
    const { format, pageCount } = file.space;
    const first = Number(extent) * format.pagesPerExtent;
    return range(first, Math.min(first + format.pagesPerExtent, pageCount)).map((pageNo) => pageStep(file, pageNo));
  },
  segments: (file) =>
    file.contents.segments.map((segment) => {
      const { reserved, used } = segmentPages(segment, file.space.format.pagesPerExtent);
      const { inode, id } = segment;
      const description = `${grouped(used)} of ${counted(reserved, 'page')} used`;
      return {
        id: `segment:${inode.page}:${inode.offset}`,
        kind: 'segment',
        label: segmentName(file, segment),
        description,
        tooltip: `Segment ${id}`,
        target: inode,
        hasChildren: true,
      };
    }),
  segment(file, ...path) {
    const segment = segmentOf(file, path);
    if (!segment) return [];
    const { inode, fragments } = segment;
    const lists = (Object.keys(LISTS) as ListName[]).map((list): Step => {
      const { length } = segment[list];
      const target = { page: inode.page, offset: inode.offset + inodeEntry[list].offset };
      return {
        id: `list:${list}`,
        kind: 'list',
        label: LISTS[list],
        description: counted(length, 'extent'),
        target,
        hasChildren: length > 0,
      };
    });
    const target = { page: inode.page, offset: inode.offset + inodeEntry.end };
    const description = counted(fragments.length, 'page');
    return [
      {
        id: 'fragments',
        kind: 'list',
        label: 'Fragment pages',
        description,
        target,
        hasChildren: fragments.length > 0,
      },
      ...lists,
    ];
  },
  fragments: (file, ...path) => [...new Set(segmentOf(file, path)?.fragments)].map((pageNo) => pageStep(file, pageNo)),
  list(file, ...path) {
    const list = path[0][1] as ListName;
    const extents = Math.ceil(file.space.pageCount / file.space.format.pagesPerExtent);
    const length = Math.min(extents, segmentOf(file, path)?.[list].length ?? 0);
    if (length <= RANGE) return listedExtents(file, path, list, 0);
    return range(0, Math.ceil(length / RANGE)).map((nth) => {
      const label = `${grouped(nth * RANGE + 1)} to ${grouped(Math.min(length, (nth + 1) * RANGE))}`;
      return { id: `range:${nth * RANGE}`, kind: 'folder', label, hasChildren: true };
    });
  },
  range: (file, ...path) => listedExtents(file, path, path[1][1] as ListName, Number(path[0][1])),
};

export const outlineHandlers: Handlers<'outline' | 'outlinePath'> = {
  outline({ file }, { parent }) {
    if (file.log) return logOutline(file.ref.path);
    if (parent === undefined) {
      const { length } = file.contents.segments;
      return [
        // First, since following the editor opens a long list of pages below them.
        ...undoFolders(file),
        {
          id: 'groups',
          kind: 'folder',
          label: 'Groups',
          description: counted(file.space.pageCount, 'page'),
          hasChildren: true,
        },
        { id: 'segments', kind: 'folder', label: 'Segments', description: grouped(length), hasChildren: length > 0 },
      ];
    }
    // A lister gets the parent's own step first, then the steps above it.
    const path = parent
      .split('/')
      .map((step) => step.split(':'))
      .reverse();
    const steps = Object.hasOwn(LISTERS, path[0][0]) ? LISTERS[path[0][0]](file, ...path) : [];
    return steps.map((step) => ({ ...step, id: `${parent}/${step.id}` }));
  },

  outlinePath({ file }, { page }) {
    if (file.log) return [];
    const { format } = file.space;
    const steps = [
      'groups',
      `group:${Math.floor(page / pagesPerGroup(format))}`,
      `extent:${Math.floor(page / format.pagesPerExtent)}`,
      `page:${page}`,
    ];
    return steps.map((_, depth) => steps.slice(0, depth + 1).join('/'));
  },
};
