import type { VNode } from 'preact';
import { useEffect, useId, useLayoutEffect, useMemo, useState } from 'preact/hooks';
import type { PageLabel, PoolInstanceView } from '../../engine/api/protocol';
import { focusMain } from '../ui/focus';
import { clamp, classes, counted, grouped, px } from '../ui/format';
import { onKeys } from '../ui/keys';
import { positionShowing, useViewport, visibleIndexes } from '../ui/viewport';
import { cellAcross, frameRows, rowOf, type Cell, type FrameRow, type Part } from './frame-rows';
import { describeFrame, FRAME_KINDS, kindOf, shortName } from './frame-words';

const ROW_HEIGHT = 30;
const CELL_WIDTH = 42;
/** The margin that names the parts, and the gutters. */
const MARGIN_WIDTH = 84;
const PART_NAMES: Record<Part, string> = { young: 'Young', old: 'Old', whole: 'LRU', free: 'Free' };

export type PageKey = Pick<PageLabel, 'spaceId' | 'page'>;

export const isPage = (a: PageKey, b: PageKey | undefined): boolean => a.spaceId === b?.spaceId && a.page === b.page;

function describeCell(cell: Cell): string {
  if ('frame' in cell) return describeFrame(cell.frame);
  return 'slot' in cell ? `Frame ${cell.slot} is free.` : `${counted(cell.unlisted, 'more frame')}, not drawn.`;
}

function cellClass(cell: Cell): string {
  if (!('frame' in cell)) return 'slot' in cell ? 'frame frame-free' : 'frame frame-more';
  const { dirty, firstUse } = cell.frame;
  const role = `role-${FRAME_KINDS[kindOf(cell.frame)].role}`;
  return classes('frame', role, dirty && 'frame-dirty', firstUse === undefined && 'frame-unused');
}

function CellText({ cell }: { cell: Cell }): VNode | null {
  if ('slot' in cell) return null;
  return (
    <>
      <b>{'frame' in cell ? cell.frame.page : grouped(cell.unlisted)}</b>
      <small class="cut">{'frame' in cell ? shortName(cell.frame) : 'more'}</small>
    </>
  );
}

function Legend(): VNode {
  return (
    <>
      {Object.values(FRAME_KINDS).map(({ label, role }) => (
        <span key={role} class="frame-key">
          <span class={`swatch role-${role}`} />
          {label}
        </span>
      ))}
      <span class="frame-key">● Dirty</span>
      <span class="frame-key">
        <span class="swatch role-free" />
        Read ahead
      </span>
    </>
  );
}

function PartName({ row: { part, length } }: { row: FrameRow }): VNode {
  return (
    <span class="frame-part" aria-hidden="true">
      {length !== undefined && (
        <>
          <span>
            <b>{PART_NAMES[part]}</b> {grouped(length)}
          </span>
          <small>{{ young: 'head first', whole: 'no old part', old: '↑ midpoint', free: '' }[part]}</small>
        </>
      )}
    </span>
  );
}

interface FrameGridProps {
  instance: PoolInstanceView;
  chosen?: PageKey;
  onChoose(page: PageKey): void;
  onOpen(page: PageLabel): void;
}

/** The LRU list in reading order, from its head to its tail, and then the free list. */
export function FrameGrid({ instance, chosen, onChoose, onOpen }: FrameGridProps): VNode {
  const viewport = useViewport();
  const id = useId();
  const perRow = Math.max(2, Math.floor((viewport.width - MARGIN_WIDTH) / CELL_WIDTH));
  const rows = useMemo(() => frameRows(instance, perRow), [instance, perRow]);
  const cells = useMemo(() => rows.flatMap((row) => row.cells), [rows]);
  const [hovered, setHovered] = useState(-1);
  // The selection is a page, which it follows through the list. Only on a cell without one is it a position.
  const [blank, setBlank] = useState<{ at: number; over?: PageKey }>();
  const holder = cells.findIndex((cell) => 'frame' in cell && isPage(cell.frame, chosen));
  const current = blank && blank.over === chosen && blank.at < cells.length ? blank.at : holder;
  const choose = (to: number): void => {
    const at = clamp(to, 0, cells.length - 1);
    const cell = cells[at];
    setHovered(-1);
    setBlank('frame' in cell ? undefined : { at, over: chosen });
    if ('frame' in cell) onChoose({ spaceId: cell.frame.spaceId, page: cell.frame.page });
  };
  const open = (cell: Cell | undefined): void => void (cell && 'frame' in cell && onOpen(cell.frame));
  useLayoutEffect(() => {
    if (current < 0 || viewport.height === 0) return;
    const start = rowOf(rows, current) * ROW_HEIGHT;
    viewport.scrollTo({ top: positionShowing(viewport.ref.current!.scrollTop, viewport.height, start, ROW_HEIGHT) });
  }, [current, viewport.height]);
  useEffect(focusMain, []);
  const across = (distance: number) => () => choose(cellAcross(rows, current, distance));
  const screenful = Math.floor(viewport.height / ROW_HEIGHT);
  const onKeyDown = onKeys({
    ArrowLeft: () => choose(current - 1),
    ArrowRight: () => choose(current + 1),
    ArrowUp: across(-1),
    ArrowDown: across(1),
    PageUp: across(-screenful),
    PageDown: across(screenful),
    Home: () => choose(0),
    End: () => choose(cells.length),
    m: () => choose(rows.find(({ part }) => part === 'old')?.first ?? current),
    Enter: () => open(cells[current]),
  });
  const cellView = (cell: Cell, at: number, part: Part): VNode => (
    <div
      key={at}
      id={`${id}-${at}`}
      class={cellClass(cell)}
      role="option"
      aria-selected={at === current}
      aria-label={`${PART_NAMES[part]}: ${describeCell(cell)}`}
      onMouseEnter={() => setHovered(at)}
      onClick={() => (choose(at), open(cell))}
    >
      <CellText cell={cell} />
    </div>
  );
  const told: Cell | undefined = cells[hovered] ?? cells[current];
  return (
    <>
      <div
        class="frame-grid takes-keys"
        ref={viewport.ref}
        role="listbox"
        aria-label="LRU and free lists"
        aria-activedescendant={current < 0 ? undefined : `${id}-${current}`}
        tabIndex={0}
        onKeyDown={onKeyDown}
        onMouseLeave={() => setHovered(-1)}
      >
        <div style={{ height: px(rows.length * ROW_HEIGHT), '--per-row': perRow }}>
          {visibleIndexes(viewport.top, viewport.height, ROW_HEIGHT, rows.length).map((nth) => (
            <div
              key={nth}
              class={classes('frame-row', rows[nth].length !== undefined && `frame-starts-${rows[nth].part}`)}
              style={{ top: px(nth * ROW_HEIGHT), height: px(ROW_HEIGHT) }}
            >
              <PartName row={rows[nth]} />
              {rows[nth].cells.map((cell, column) => cellView(cell, rows[nth].first + column, rows[nth].part))}
            </div>
          ))}
        </div>
      </div>
      <p class="frame-status cut" title={told && describeCell(told)}>
        {told ? describeCell(told) : <Legend />}
      </p>
    </>
  );
}
