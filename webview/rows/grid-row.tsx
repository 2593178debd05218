import type { VNode } from 'preact';
import type { Cell, Row, RowColumn } from '../../engine/api/protocol';
import { clamp, classes } from '../ui/format';
import { Icon } from '../ui/toolkit';

const PADDING_CH = 3;

/** Widths in characters that fit the first rows. They stay put as more rows come. */
export function columnWidths(columns: RowColumn[], rows: Row[]): number[] {
  return columns.map(({ name, type }, index) => {
    const widths = rows.map(({ cells }) => (cells[index].text ?? 'NULL').length + (cells[index].long ? 3 : 0));
    return clamp(Math.max(name.length + 2, Math.min(type.length * 0.8, 18), ...widths), 6, 42) + PADDING_CH;
  });
}

export function HeadRow({ columns, deleted }: { columns: RowColumn[]; deleted: boolean }): VNode {
  return (
    <div class="grid-row grid-head" role="row">
      <span class="grid-place" role="columnheader">
        <b>{deleted ? 'Found' : 'Page'}</b>
      </span>
      {columns.map(({ name, type, role, form }, index) => (
        <span key={index} class={`grid-cell role-${role} ${form}`} role="columnheader" title={`${name} ${type}`}>
          <b>
            {role !== 'value' && <Icon name={role === 'key' ? 'key' : 'eye-closed'} />}
            {name}
          </b>
          <small>{type}</small>
        </span>
      ))}
    </div>
  );
}

function CellContent({ text, fault, long, offPage }: Cell): VNode {
  if (fault !== undefined) {
    return (
      <span class="fault">
        <Icon name="warning" /> {fault}
      </span>
    );
  }
  if (text === null) return <i class="muted">NULL</i>;
  return (
    <>
      {(long || offPage) && <Icon name={offPage ? 'link' : 'file-text'} />}
      {text.replace(/\r?\n/g, '↵')}
    </>
  );
}

interface GridRowProps {
  row: Row;
  columns: RowColumn[];
  /** The selected cell's column, if it is in this row. */
  selected?: number;
  onSelect(column: number): void;
  onOpen(): void;
}

export function GridRow({ row, columns, selected, onSelect, onOpen }: GridRowProps): VNode {
  return (
    <div class={classes('grid-row', selected !== undefined && 'current')} role="row">
      <span class="grid-place" role="rowheader">
        {row.found ? `${row.found}, page ${row.page}` : row.page}
        {row.versionOf && (
          <span class="from-undo" title={`Rebuilt from undo: the version of transaction ${row.versionOf}`}>
            <Icon name="history" />
          </span>
        )}
      </span>
      {row.cells.map((cell, index) => (
        <span
          key={index}
          class={`grid-cell ${columns[index].form}`}
          role="gridcell"
          aria-selected={index === selected}
          onMouseDown={() => onSelect(index)}
          onDblClick={onOpen}
        >
          <CellContent {...cell} />
        </span>
      ))}
    </div>
  );
}
