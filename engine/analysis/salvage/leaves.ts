/** Finds an index's leaves with no help from its tree, and tells the live ones from stale copies. */
import { unlessDamaged } from '../../bytes/errors';
import { ignoreFindings } from '../../bytes/finding';
import type { Job } from '../../bytes/job';
import { FIL_NULL } from '../../bytes/pointers';
import { fileHeader } from '../../page/file-header';
import { typeOfPage } from '../../page/frame';
import { IndexPage } from '../../page/index/index-page';
import { pageHeader } from '../../page/index/page-header';
import { holdsRecords } from '../../page/page-type';
import { layoutOf } from '../../record/layout';
import { variantsOf } from '../../dictionary/variants';
import { BTree } from '../../space/btree';
import { isPageInUse } from '../../space/extents';
import type { Tablespace } from '../../space/tablespace';

export interface FoundLeaf {
  pageNo: number;
  prev: number;
  next: number;
  lsn: bigint;
  /** False if its checksum is wrong. */
  sound: boolean;
}

export interface Survey {
  /** By index id. */
  leaves: Map<bigint, Map<number, FoundLeaf>>;
  /** Whether a page is whole and in some use, so that a link to it is not just a link to something lost. */
  isIntact(pageNo: number): boolean;
}

/** `pageNos` are the pages worth reading: all of a file, or those that an image holds. */
export function* surveyLeaves(space: Tablespace, pageNos: Iterable<number>): Job<Survey> {
  const leaves: Survey['leaves'] = new Map();
  const intact = new Uint8Array(space.pageCount);
  for (const pageNo of pageNos) {
    if (pageNo % 64 === 0) yield { done: pageNo, total: space.pageCount, phase: 'Looking for leaves' };
    const { bytes, fault } = unlessDamaged(() => space.decode(pageNo, space.stored(pageNo))) ?? {};
    // A page that is not at its own place is a copy in the doublewrite buffer.
    if (!bytes || fileHeader.pageNo.read(bytes) !== pageNo) continue;
    const type = typeOfPage(bytes, space.format);
    intact[pageNo] = Number(!fault && type !== 'ALLOCATED');
    if (type === 'SDI' || !holdsRecords(type) || pageHeader.level.read(bytes) !== 0) continue;
    const indexId = pageHeader.indexId.read(bytes);
    const { prev, next, lsn } = fileHeader.readAll(bytes);
    leaves.set(
      indexId,
      (leaves.get(indexId) ?? new Map<number, FoundLeaf>()).set(pageNo, { pageNo, prev, next, lsn, sound: !fault }),
    );
  }
  return { leaves, isIntact: (pageNo) => intact[pageNo] === 1 };
}

const SAMPLED_LEAVES = 8;

function fits(tree: BTree, leaves: FoundLeaf[]): boolean {
  const sample = leaves.filter(({ sound }) => sound).slice(0, SAMPLED_LEAVES);
  const fitting = sample.filter(({ pageNo }) =>
    unlessDamaged(() => tree.records(tree.node(pageNo, 0), ignoreFindings)),
  );
  return fitting.length * 2 > sample.length;
}

/**
 * The tree as its leaves show it. With the root lost, the dictionary may not know the index's id,
 * its record format or its form of times: then it is the first index whose leaves fit.
 */
export function treeOfLeaves(space: Tablespace, bound: BTree, { leaves }: Survey): BTree | undefined {
  const ids = bound.indexId < 0n ? [...leaves.keys()].sort((a, b) => Number(a - b)) : [bound.indexId];
  const { table, index } = bound.layout;
  for (const indexId of ids) {
    const found = [...(leaves.get(indexId)?.values() ?? [])];
    if (found.length === 0) continue;
    const { compact } = new IndexPage(space.load((found.find(({ sound }) => sound) ?? found[0]).pageNo).bytes, 0);
    const variants = variantsOf(table, true).map((variant) =>
      layoutOf(variant.table, variant.table.indexes[table.indexes.indexOf(index)] ?? index, compact),
    );
    const trees = [bound.layout, ...variants].map((layout) => new BTree(space, bound.rootPage, indexId, layout));
    const tree = trees.find((candidate) => fits(candidate, found));
    if (tree) return tree;
  }
  return undefined;
}

/**
 * A freed page keeps its records and its links, but its neighbours stop pointing back. So where no
 * descriptor is left to say, a leaf is live if a neighbour confirms it, and stale if one denies it
 * or a newer page claims the same place.
 */
export function liveLeaves(space: Tablespace, leaves: Map<number, FoundLeaf>, { isIntact }: Survey): Set<number> {
  const newestClaim = new Map<string, FoundLeaf>();
  const claimsOf = ({ prev, next }: FoundLeaf): string[] => [`after ${prev}`, `before ${next}`];
  const isConfirmed = ({ pageNo, prev, next }: FoundLeaf): boolean =>
    leaves.get(prev)?.next === pageNo || leaves.get(next)?.prev === pageNo;
  const isDenied = ({ prev, next }: FoundLeaf): boolean =>
    [prev, next].some((neighbour) => neighbour !== FIL_NULL && isIntact(neighbour));
  const candidates = [...leaves.values()].filter(
    (leaf) => isPageInUse(space, leaf.pageNo) ?? (isConfirmed(leaf) || !isDenied(leaf)),
  );
  const outranks = (a: FoundLeaf, b: FoundLeaf): boolean =>
    isConfirmed(a) === isConfirmed(b) ? a.lsn > b.lsn : isConfirmed(a);
  for (const leaf of candidates) {
    for (const claim of claimsOf(leaf))
      if (outranks(leaf, newestClaim.get(claim) ?? leaf) || !newestClaim.has(claim)) newestClaim.set(claim, leaf);
  }
  const stands = (leaf: FoundLeaf): boolean =>
    isPageInUse(space, leaf.pageNo) ??
    (isConfirmed(leaf) || claimsOf(leaf).every((claim) => newestClaim.get(claim) === leaf));
  return new Set(candidates.filter(stands).map(({ pageNo }) => pageNo));
}
