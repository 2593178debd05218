/** An index dive: how many records a range holds, from the two paths that lead to its ends. */
import { ignoreFindings } from '../../bytes/finding';
import { FIL_NULL } from '../../bytes/pointers';
import { fileHeader } from '../../page/file-header';
import type { IndexPage } from '../../page/index/index-page';
import { pageHeader } from '../../page/index/page-header';
import type { BTree, Position } from '../../space/btree';
import type { KeyBound, KeyRange } from '../table';

/** On each level, InnoDB counts this many pages of a range and extrapolates from them. */
export const DIVE_PAGES = 10;

const recordCount = (page: IndexPage): number => pageHeader.recordCount.read(page.bytes);

/** The path to the last record that lies before a range, or to the last that lies within it. */
export function pathTo(tree: BTree, bound: KeyBound | undefined, end: 'low' | 'high'): Position[] {
  if (bound) return tree.search(bound.key, bound.inclusive === (end === 'low') ? 'below' : 'at-or-below');
  return tree.descend((page) => (end === 'high' && page.records(ignoreFindings).at(-1)) || page.marks.infimum);
}

/** How many records of its page are at or before a position. */
const rankOf = ({ page, origin }: Position): number => page.records(ignoreFindings).indexOf(origin) + 1;

/** The records after `left` up to `right`, on one level. `pagesBetween` is what the level above makes of that gap. */
function countOnLevel(
  tree: BTree,
  left: Position,
  right: Position,
  pagesBetween: number,
): { count: number; exact: boolean } {
  if (left.page.pageNo === right.page.pageNo) return { count: rankOf(right) - rankOf(left), exact: true };
  let count = recordCount(left.page) - rankOf(left) + rankOf(right);
  let { page } = left;
  for (let read = 1; ; read++) {
    const next = fileHeader.next.read(page.bytes);
    if (read === DIVE_PAGES || next === FIL_NULL)
      return { count: Math.floor((pagesBetween * (count - 1)) / read), exact: false };
    if (next === right.page.pageNo) return { count, exact: true };
    page = tree.node(next, page.level);
    count += recordCount(page);
  }
}

/** Delete-marked records count too. It is never 0, which the optimizer would take for proof. */
export function rowsInRange(tree: BTree, range: KeyRange, tableRows: number): number {
  const [lows, highs] = [pathTo(tree, range.low, 'low'), pathTo(tree, range.high, 'high')];
  let level = { count: 0, exact: true };
  for (const [depth, left] of lows.entries()) {
    level = countOnLevel(tree, left, highs[depth], level.count - Number(level.exact));
    if (level.count < 0) return 1;
  }
  if (level.exact) return Math.max(1, level.count);
  // Such an estimate tends to be low, so InnoDB doubles it, but keeps it to half of the table.
  return Math.max(1, Math.min(level.count * 2, Math.floor(tableRows / 2)));
}
