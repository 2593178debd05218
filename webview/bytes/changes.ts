/** Which bytes have just changed: by a redo record, or by a statement. */
import type { ByteRange } from './selection';

/** A list of these is in byte order, and none overlaps another. */
export interface ChangedRange {
  offset: number;
  length: number;
}

export function touches(changed: ChangedRange[] | undefined, offset: number, length: number): boolean {
  if (!changed || length === 0) return false;
  let low = 0;
  for (let high = changed.length; low < high;) {
    const middle = (low + high) >> 1;
    if (changed[middle].offset + changed[middle].length <= offset) low = middle + 1;
    else high = middle;
  }
  return low < changed.length && changed[low].offset < offset + length;
}

/** The runs with the changed bytes cut out, so that no fold hides a change. */
export function unchangedRuns<Run extends ByteRange>(runs: Run[], changed: ChangedRange[] = []): Run[] {
  return runs.flatMap((run) => {
    const parts: Run[] = [];
    let { start } = run;
    for (const { offset, length } of changed) {
      if (offset >= run.end) break;
      if (offset > start) parts.push({ ...run, start, end: offset });
      start = Math.max(start, offset + length);
    }
    return start < run.end ? [...parts, { ...run, start }] : parts;
  });
}

/** A change may start in the record before the one that it is about. So far in, it has left that. */
const INSIDE = 16;

/** A byte that is worth selecting. Most changes also touch a page's headers, so the longest says the most. */
export function focusOf(changed: ChangedRange[]): number | undefined {
  const longest = changed.toSorted((a, b) => b.length - a.length).at(0);
  return longest && longest.offset + Math.min(longest.length >> 1, INSIDE);
}
