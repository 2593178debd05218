/** The selected cell: its bytes under the grid, and what can be done with it. */
import type { VNode } from 'preact';
import { useMemo } from 'preact/hooks';
import type { Cell, PageView, Row, RowColumn, RowWindow } from '../../engine/api/protocol';
import { asFailure } from '../../extension/protocol/calls';
import type { OwnParams } from '../../extension/protocol/messages';
import { bytesText } from '../bytes/field-text';
import { HexView } from '../bytes/hex-view';
import { useOffsetText } from '../bytes/offsets';
import type { Place } from '../state/history';
import { host, request, runCommand } from '../state/host';
import { follow, go, shift } from '../state/navigation';
import { update, useStore } from '../state/store';
import { useRequest } from '../state/use-request';
import { LinkButton } from '../ui/controls';
import { Button } from '../ui/toolkit';
import { currentReadView } from '../versions/read-view';
import type { CellIndex } from './cell-place';
import { positionOf } from './row-buffer';

interface SelectedCell {
  row: Row;
  column: RowColumn;
  cell: Cell;
}

export function selectedCell({ rows, columns }: RowWindow, { row, column }: CellIndex): SelectedCell {
  return { row: rows[row], column: columns[column], cell: rows[row].cells[column] };
}

export function placeOf({ row, column, cell: { offset, length } }: SelectedCell): Partial<Place> {
  return { page: row.page, layer: undefined, selection: { offset, length, name: column.name } };
}

export const showBytes = (selected: SelectedCell): void => go({ ...placeOf(selected), tab: 'page' });

const valueOf = ({ row, column }: SelectedCell): OwnParams<'value'> => ({
  ...positionOf(row),
  column: column.name,
  view: row.versionOf ? currentReadView() : undefined,
});

export const openValue = (selected: SelectedCell): void => runCommand('innodb.openValue', valueOf(selected));

export async function copyValue(selected: SelectedCell): Promise<void> {
  const { cell } = selected;
  try {
    const { text } = cell.long || cell.fault ? await request('value', valueOf(selected)) : cell;
    host.postMessage({ type: 'copy', text: text ?? 'NULL' });
  } catch (error) {
    update({ remark: asFailure(error).message });
  }
}

/** `shared` is the page of the shared place, which is the row's own unless the user has moved on since. */
export function CellBytes({ selected, shared }: { selected: SelectedCell; shared?: PageView }): VNode {
  const { row, column, cell } = selected;
  const place = useStore((state) => state.place);
  const isShared = place.page === row.page;
  const own = useRequest('page', isShared ? undefined : { page: row.page }).value;
  const view = isShared ? shared : own;
  const cellSelection = useMemo(() => placeOf(selected).selection, [cell]);
  const layer = view?.layers.at(-1);
  const offsetText = useOffsetText();
  return (
    <section class="cell-bytes" aria-label="Bytes of the cell">
      <header class="toolbar">
        <b>{column.name}</b>
        <LinkButton title="Show in the Page tab" onClick={() => showBytes(selected)}>
          {`page ${row.page}, ${bytesText(cell.offset, cell.length, offsetText)}`}
        </LinkButton>
        {row.versionOf && (
          <span class="muted">
            {'These are the newest bytes; the row shown is '}
            <LinkButton onClick={() => go({ ...placeOf(selected), tab: 'versions' })}>
              {`the version of transaction ${row.versionOf}`}
            </LinkButton>
          </span>
        )}
        {cell.offPage && <span class="muted">The value goes on off the page.</span>}
        {cell.fault && <span class="fault">{cell.fault}</span>}
        <span class="spacer" />
        {cell.text !== null && <Button onClick={() => openValue(selected)}>Open Value</Button>}
      </header>
      {view && layer && (
        <HexView
          id={String(view.page)}
          bytes={layer.bytes}
          fields={layer.fields}
          selection={view.page === row.page ? (isShared && place.selection) || cellSelection : undefined}
          onSelect={(selection) => shift({ page: row.page, layer: undefined, selection })}
          onFollow={(link) => follow({ page: row.page, ...link })}
        />
      )}
    </section>
  );
}
