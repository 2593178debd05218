/** Which cell is selected, in terms that hold while rows come and go. */
import type { PageView, RowPosition } from '../../engine/api/protocol';
import { resolve, type Selection } from '../bytes/selection';
import { samePosition, type RowBuffer } from './row-buffer';

export type CellPlace = RowPosition & { column?: string };

export interface CellIndex {
  row: number;
  column: number;
}

/** A column that the grid does not show gives way to the first. */
export function cellIndexOf(buffer: RowBuffer | undefined, place: CellPlace | undefined): CellIndex | undefined {
  const row = buffer?.rows.findIndex((candidate) => samePosition(candidate, place)) ?? -1;
  if (!buffer || row < 0) return undefined;
  return {
    row,
    column: Math.max(
      0,
      buffer.columns.findIndex(({ name }) => name === place?.column),
    ),
  };
}

/** The cell that holds the bytes selected on a page, if they are part of a live row. */
export function cellAt(view: PageView, selection: Selection | undefined): CellPlace | undefined {
  const path = resolve(view.layers[view.layers.length - 1].fields, selection);
  const depth = path.findIndex(({ name }) => name === 'record');
  const record = view.chain?.records.find(({ start }) => start === path[depth]?.offset);
  if (record?.kind !== 'row' || record.deleted) return undefined;
  return { page: view.page, origin: record.origin, column: path[depth + 1]?.name };
}
