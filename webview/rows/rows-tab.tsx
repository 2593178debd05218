import type { VNode } from 'preact';
import { useLayoutEffect, useRef } from 'preact/hooks';
import type { RowAnchor, RowPosition, RowSelection } from '../../engine/api/protocol';
import { asFailure } from '../../extension/protocol/calls';
import type { TabProps } from '../shell/tabs';
import { host, request, runCommand } from '../state/host';
import { go, shift } from '../state/navigation';
import { keep, update, useKept, useStore } from '../state/store';
import { needsTable, readableIndexes } from '../state/tables';
import { Banner, Busy, FailureView, Findings, Placeholder } from '../ui/messages';
import { Button } from '../ui/toolkit';
import { CellBytes, openValue } from './cell-bytes';
import { Grid, type CellIndex } from './grid';
import { positionOf, samePosition, type RowBuffer } from './row-buffer';
import { RowsToolbar } from './rows-toolbar';
import { useRows } from './use-rows';
import './rows.css';

const START: RowAnchor = { at: 'start' };

type CellPlace = RowPosition & { column: string };

function cellIndexOf(buffer: RowBuffer | undefined, place: CellPlace | undefined): CellIndex | undefined {
  const row = buffer?.rows.findIndex((candidate) => samePosition(candidate, place)) ?? -1;
  const column = buffer?.columns.findIndex(({ name }) => name === place?.column) ?? -1;
  return row < 0 || column < 0 ? undefined : { row, column };
}

/** A new table has other indexes and rows, so it starts afresh. */
export function RowsTab(props: TabProps): VNode {
  const table = useStore((state) => state.setup.table);
  if (!needsTable(props.info, table)) return <TableRows key={table} {...props} table={table} />;
  const onThisPage = props.page.value?.index?.table;
  return (
    <Placeholder icon="table" title={`This file holds ${props.info.tables.length} tables`}>
      <div class="toolbar">
        <Button primary onClick={() => runCommand('innodb.chooseTable')}>
          Choose Table…
        </Button>
        {onThisPage && props.info.tables.includes(onThisPage) && (
          <Button onClick={() => runCommand('innodb.chooseTable', { table: onThisPage })}>Show {onThisPage}</Button>
        )}
      </div>
    </Placeholder>
  );
}

function TableRows({ info, page, table }: TabProps & { table?: string }): VNode {
  const name = `rows.${table ?? ''}`;
  const [chosen, setSelection] = useKept<RowSelection>(`${name}.selection`, {});
  const [anchor, setAnchor] = useKept<RowAnchor>(`${name}.anchor`, START);
  const [cellPlace, setCellPlace] = useKept<CellPlace | undefined>(`${name}.cell`, undefined);
  const indexes = readableIndexes(info, table);
  const selection = { ...chosen, index: indexes.find((index) => index.name === chosen.index)?.name };
  const { buffer, failure, loading, extend } = useRows(selection, anchor);
  const selected = cellIndexOf(buffer, cellPlace);
  const current = buffer &&
    selected && {
      row: buffer.rows[selected.row],
      column: buffer.columns[selected.column],
      cell: buffer.rows[selected.row].cells[selected.column],
    };

  const selectCell = ({ row, column }: CellIndex): void => {
    const { offset, length } = buffer!.rows[row].cells[column];
    const { name } = buffer!.columns[column];
    setCellPlace({ ...positionOf(buffer!.rows[row]), column: name });
    shift({ page: buffer!.rows[row].page, layer: undefined, selection: { offset, length, name } });
  };

  // A jump by key or by keyboard selects the row that it lands on.
  const landing = useRef<RowAnchor>(null);
  const jumpAndSelect = (to: RowAnchor): void => setAnchor((landing.current = to));
  useLayoutEffect(() => {
    if (!buffer?.rows.length || buffer.anchor !== landing.current) return;
    landing.current = null;
    selectCell({
      row: buffer.anchor.at === 'end' || buffer.pastEnd ? buffer.rows.length - 1 : 0,
      column: selected?.column ?? 0,
    });
    if (buffer.anchor.at !== 'key' || buffer.keyFound) return;
    update({
      remark: `No row has the key ${buffer.anchor.key.join(', ')}. This is the ${buffer.pastEnd ? 'last' : 'next'} one.`,
    });
  }, [buffer]);

  // On leaving, note the selected row, so that Back returns to it however far the user had scrolled.
  const resume = useRef<RowAnchor>(null);
  const above = selected && buffer?.rows[selected.row - 1];
  resume.current = above && buffer.shift + selected.row > 100 ? { at: 'after', position: positionOf(above) } : null;
  useLayoutEffect(() => () => void (resume.current && keep(`${name}.anchor`, resume.current)), []);

  const copy = async (): Promise<void> => {
    if (!current) return;
    const { text } = current.cell.long
      ? await request('value', { ...positionOf(current.row), column: current.column.name })
      : current.cell;
    host.postMessage({ type: 'copy', text: text ?? 'NULL' });
  };
  const change = (next: RowSelection): void => {
    if (next.index !== selection.index || next.deleted !== selection.deleted) setAnchor(START);
    setSelection(next);
  };

  return (
    <div class="rows-tab" aria-busy={loading}>
      <Busy when={loading} />
      <RowsToolbar
        info={info}
        indexes={indexes}
        selection={selection}
        buffer={buffer}
        onChange={change}
        onKey={(key) => jumpAndSelect(key.length > 0 ? { at: 'key', key } : { at: 'start' })}
      />
      {failure &&
        (buffer ? <Banner {...failure} /> : <FailureView title="The rows cannot be read" failure={failure} />)}
      {buffer?.notes.map((note) => (
        <Banner key={note} message={note} />
      ))}
      {buffer && <Findings findings={buffer.findings} />}
      {buffer?.rows.length === 0 && (
        <Placeholder icon="table" title={selection.deleted ? 'No deleted rows' : 'No rows'}>
          <p>
            {selection.deleted
              ? 'No record is delete-marked, and the garbage lists hold none that was deleted.'
              : 'This index is empty.'}
          </p>
        </Placeholder>
      )}
      {!!buffer?.rows.length && (
        <Grid
          buffer={buffer}
          deleted={!!buffer.rows[0].found}
          selected={selected}
          onSelect={selectCell}
          onOpen={() => (current?.cell.long ? openValue(current.row, current.column) : go({ tab: 'page' }))}
          onJump={setAnchor}
          extend={extend}
          keys={{
            'Ctrl+Home': () => jumpAndSelect({ at: 'start' }),
            'Ctrl+End': () => jumpAndSelect({ at: 'end' }),
            'Ctrl+c': () => void copy().catch((error) => update({ remark: asFailure(error).message })),
          }}
        />
      )}
      {current && <CellBytes {...current} view={page.value} />}
    </div>
  );
}
