/** Walks along the leaves of a tree from any record, by the sibling links. */
import { DamageError } from '../bytes/errors';
import { findingFrom, ignoreFindings, type Report } from '../bytes/finding';
import type { Job } from '../bytes/job';
import { FIL_NULL } from '../bytes/pointers';
import { fileHeader } from '../page/file-header';
import type { IndexPage } from '../page/index/index-page';
import { compareKey, unorderedField, type Key } from '../record/key';
import type { BTree, Position } from './btree';

export type Direction = 'forward' | 'backward';

function sibling(
  tree: BTree,
  page: IndexPage,
  direction: Direction,
  seen: Set<number>,
  report: Report,
): IndexPage | undefined {
  const link = direction === 'forward' ? fileHeader.next : fileHeader.prev;
  const pageNo = link.read(page.bytes);
  if (pageNo === FIL_NULL) return undefined;
  seen.add(page.pageNo);
  try {
    if (seen.has(pageNo)) throw new DamageError(`${link.name} leads back to page ${pageNo}.`, { code: 'sibling-link' });
    return tree.node(pageNo, 0, report);
  } catch (error) {
    report(findingFrom(error, { page: page.pageNo, offset: link.offset, code: 'sibling-link' }));
    return undefined;
  }
}

/** The records after or before `from`, which may be the infimum or the supremum. Delete-marked ones are among them. */
export function* recordsFrom(tree: BTree, from: Position, direction: Direction, report: Report): Generator<Position> {
  const seen = new Set<number>();
  let page: IndexPage | undefined = from.page;
  for (; page; page = sibling(tree, page, direction, seen, report)) {
    let origins: number[] = [];
    try {
      origins = tree.records(page, report);
    } catch (error) {
      report(findingFrom(error, { page: page.pageNo, offset: 0, code: 'record-format' }));
    }
    if (page === from.page) {
      const index = from.origin === page.marks.supremum ? origins.length : origins.indexOf(from.origin);
      origins = direction === 'forward' ? origins.slice(index + 1) : origins.slice(0, Math.max(0, index));
    }
    for (const origin of direction === 'forward' ? origins : origins.reverse()) yield { page, origin };
  }
}

/** Before the first record, or after the last. */
export function edgeOf(tree: BTree, edge: 'start' | 'end'): Position {
  const { path } = tree.sample(edge === 'start' ? 0 : 1);
  const { page } = path[path.length - 1];
  return { page, origin: edge === 'start' ? page.marks.infimum : page.marks.supremum };
}

export const hasKey = (tree: BTree, key: Key, { page, origin }: Position): boolean =>
  compareKey(tree.layout, key, page.bytes, page.locate(tree.offsets, origin)) === 0;

/**
 * The first record whose key is not below this one. Where the order of the key is not known
 * exactly, it is instead the first record with equal bytes, found by a scan.
 */
export function* seek(tree: BTree, key: Key): Job<Position | undefined> {
  if (!unorderedField(tree.layout, key.length)) {
    const path = tree.search(key, 'below');
    for (const position of recordsFrom(tree, path[path.length - 1], 'forward', ignoreFindings)) return position;
    return undefined;
  }
  let done = 0;
  for (const { page, origins } of tree.leaves(ignoreFindings)) {
    const origin = origins.find((candidate) => hasKey(tree, key, { page, origin: candidate }));
    if (origin !== undefined) return { page, origin };
    yield { done: ++done, total: tree.pages.pageCount };
  }
  return undefined;
}
