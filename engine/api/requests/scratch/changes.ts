import { fileHeader, fileTrailer } from '../../../page/file-header';
import type { Handler } from '../../handler';
import { changedRanges } from '../redo/replay';

/** Compares the page before the first and after the last mini-transaction that changed it within the ranges. */
export const scratchChanges: Handler<'scratchChanges'> = (
  context,
  { file, path = file.path, page, lsnRanges, step },
) => {
  const { spaceId } = context.open({ path }).space;
  const isWithin = (lsn: number): boolean => lsnRanges.some(({ from, to }) => lsn >= Number(from) && lsn < Number(to));
  const steps = (context.scratches.holding(path)?.instance.trace?.history.steps ?? []).filter(
    ({ id, fromLsn, pages }) =>
      (id === step || isWithin(fromLsn)) && pages.some(({ space, pageNo }) => pageNo === page && space.id === spaceId),
  );
  if (steps.length === 0) return { ranges: [] };
  const pageAt = (at: number): Buffer => context.open({ path, at }).space.stored(page);
  const after = pageAt(steps.at(-1)!.id);
  const ranges = changedRanges(pageAt(steps[0].id - 1), after);
  const [start, end] = [fileHeader.end, after.length + fileTrailer.start];
  const body = ranges.filter(({ offset }) => offset >= start && offset < end);
  return { ranges, focus: body.toSorted((a, b) => b.length - a.length)[0]?.offset };
};
