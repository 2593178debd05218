/** An instance's LRU and free lists, laid out in rows of cells. */
import type { PoolFrame, PoolInstanceView } from '../../engine/api/protocol';

export type Part = 'young' | 'old' | 'whole' | 'free';

/** A frame that holds a page, a free one, or a stretch of frames that the engine has not listed. */
export type Cell = { frame: PoolFrame & { position: number } } | { slot: number } | { unlisted: number };

export interface FrameRow {
  part: Part;
  /** On a part's first row: how many frames the part has. */
  length?: number;
  /** How many cells come before this row. */
  first: number;
  cells: Cell[];
}

function lruCells({ lru }: PoolInstanceView, start: number, end: number): Cell[] {
  let next = start;
  return lru
    .filter(({ position }) => position >= start && position < end)
    .flatMap((frame): Cell[] => {
      const unlisted = frame.position - next;
      next = frame.position + 1;
      return unlisted > 0 ? [{ unlisted }, { frame }] : [{ frame }];
    });
}

/** Free frames are all alike, so they get one row. */
function freeCells({ free, freeLength }: PoolInstanceView, perRow: number): Cell[] {
  const cells: Cell[] = free.slice(0, freeLength > perRow ? perRow - 1 : perRow).map((slot) => ({ slot }));
  return cells.length < freeLength ? [...cells, { unlisted: freeLength - cells.length }] : cells;
}

export function frameRows(instance: PoolInstanceView, perRow: number): FrameRow[] {
  const { midpoint, lruLength, freeLength } = instance;
  const rows: FrameRow[] = [];
  let first = 0;
  const add = (part: Part, length: number, cells: Cell[]): void => {
    for (let at = 0; at === 0 || at < cells.length; at += perRow)
      rows.push({
        part,
        length: at === 0 ? length : undefined,
        first: first + at,
        cells: cells.slice(at, at + perRow),
      });
    first += cells.length;
  };
  add(midpoint < lruLength ? 'young' : 'whole', midpoint, lruCells(instance, 0, midpoint));
  if (midpoint < lruLength) add('old', lruLength - midpoint, lruCells(instance, midpoint, lruLength));
  add('free', freeLength, freeCells(instance, perRow));
  return rows;
}

export const rowOf = (rows: FrameRow[], cell: number): number =>
  rows.findIndex(({ first, cells }) => cell >= first && cell < first + cells.length);

/** The cell so many rows above or below another, or the nearest to that place. */
export function cellAcross(rows: FrameRow[], cell: number, distance: number): number {
  const filled = rows.filter(({ cells }) => cells.length > 0);
  const from = rowOf(filled, cell);
  if (from < 0) return 0;
  const { first, cells } = filled[Math.max(0, Math.min(filled.length - 1, from + distance))];
  return first + Math.min(cell - filled[from].first, cells.length - 1);
}
