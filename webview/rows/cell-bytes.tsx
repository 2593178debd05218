import type { VNode } from 'preact';
import type { Cell, PageView, Row, RowColumn } from '../../engine/api/protocol';
import { bytesText } from '../bytes/field-text';
import { HexView } from '../bytes/hex-view';
import { useOffsetText } from '../bytes/offsets';
import { runCommand } from '../state/host';
import { follow, go, select } from '../state/navigation';
import { useStore } from '../state/store';
import { LinkButton } from '../ui/controls';
import { Button } from '../ui/toolkit';

export function openValue({ page, origin }: Row, { name }: RowColumn): void {
  runCommand('innodb.openValue', { page, origin, column: name });
}

/** The bytes of the selected cell, under the grid. */
export function CellBytes({
  row,
  column,
  cell,
  view,
}: {
  row: Row;
  column: RowColumn;
  cell: Cell;
  view?: PageView;
}): VNode {
  const place = useStore((state) => state.place);
  const offsetText = useOffsetText();
  const layer = view?.layers.at(-1);
  return (
    <section class="cell-bytes" aria-label="Bytes of the cell">
      <header class="toolbar">
        <b>{column.name}</b>
        <LinkButton title="Show in the Page tab" onClick={() => go({ tab: 'page' })}>
          {`page ${row.page}, ${bytesText(cell.offset, cell.length, offsetText)}`}
        </LinkButton>
        {cell.offPage && <span class="muted">The value goes on off the page.</span>}
        {cell.fault && <span class="fault">{cell.fault}</span>}
        <span class="spacer" />
        {cell.text !== null && <Button onClick={() => openValue(row, column)}>Open Value</Button>}
      </header>
      {view && layer && (
        <HexView
          id={String(view.page)}
          bytes={layer.bytes}
          fields={layer.fields}
          selection={view.page === place.page ? place.selection : undefined}
          onSelect={select}
          onFollow={follow}
        />
      )}
    </section>
  );
}
