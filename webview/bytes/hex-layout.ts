/** Which lines the hex view has: rows of bytes, and folds in place of long unused runs. */
import type { Field, Role } from '../../engine/api/protocol';
import { endOf, type ByteRange } from './selection';

export interface Fold extends ByteRange {
  name: string;
}

export type Line = { start: number; fold?: undefined } | { start: number; fold: Fold; open: boolean };

export interface Outline {
  /** What starts where, in byte order. */
  labels: { offset: number; text: string }[];
  /** Runs of free bytes, with neighbours joined. */
  free: Fold[];
}

const LEAST_ROWS_FOLDED = 3;

export function outlineOf(fields: Field[]): Outline {
  const outline: Outline = { labels: [], free: [] };
  const visit = (field: Field, inherited: Role | undefined, top: boolean): void => {
    const role = field.role ?? inherited;
    const text = field.label ?? (top ? field.name : undefined);
    if (text !== undefined && field.length > 0) {
      // Of a part and its first member, the member says more.
      if (outline.labels.at(-1)?.offset === field.offset) outline.labels.pop();
      outline.labels.push({ offset: field.offset, text });
    }
    if (field.children?.length) for (const child of field.children) visit(child, role, false);
    else if (role === 'free') {
      const last = outline.free.at(-1);
      if (last?.end === field.offset) last.end = endOf(field);
      else outline.free.push({ start: field.offset, end: endOf(field), name: field.name });
    }
  };
  for (const field of fields) visit(field, undefined, true);
  return outline;
}

/** A run keeps the row where it starts, and the last row of all stays too. `opened` holds the starts of open folds. */
export function linesOf(size: number, free: Fold[], perRow: number, opened: number[]): Line[] {
  const lines: Line[] = [];
  let at = 0;
  const rowsUpTo = (end: number): void => {
    for (; at < end; at += perRow) lines.push({ start: at });
  };
  for (const run of free) {
    const start = (Math.floor(run.start / perRow) + 1) * perRow;
    const end = Math.floor(Math.min(run.end, size - 1) / perRow) * perRow;
    if (end - start < LEAST_ROWS_FOLDED * perRow) continue;
    rowsUpTo(start);
    const open = opened.includes(start);
    lines.push({ start, fold: { ...run, start, end }, open });
    if (!open) at = end;
  }
  rowsUpTo(size);
  return lines;
}

/** The index of the row that shows a byte, or of the closed fold that hides it. */
export const lineIndexOf = (lines: Line[], offset: number): number =>
  lines.findLastIndex((line) => line.start <= offset);

/** The byte some rows up or down, stepping over folds. */
export function offsetRowsAway(lines: Line[], offset: number, rows: number, perRow: number): number {
  const starts = lines.filter((line) => !line.fold).map((line) => line.start);
  const index = starts.findLastIndex((start) => start <= offset) + rows;
  return starts[Math.max(0, Math.min(starts.length - 1, index))] + (offset % perRow);
}
