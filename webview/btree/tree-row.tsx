import type { VNode } from 'preact';
import type { TreeCard, TreeNode } from '../../engine/api/protocol';
import { shift } from '../state/navigation';
import { useRequest } from '../state/use-request';
import { clamp, classes, counted, grouped } from '../ui/format';
import { PageCard, RecordCard, SiblingLinks } from './cards';
import { CARD, END, RECORD, ROW_GAP, type Window } from './geometry';
import { selectEntry } from './moves';

export interface Row {
  /** The row shows this page's children, or its records. */
  parent: TreeNode;
  window: Window;
  y: number;
  /** The middle of the parent's card. */
  parentX: number;
  /** The entry on the path, and the one that has the shared selection; or -1. */
  chosen: number;
  selected: number;
}

interface TreeRowProps {
  row: Row;
  depth: number;
  index: string;
  width: number;
  ordinals: Map<number, number>;
  onCentre(position: number): void;
}

/** Leads to more cards of the row, or past its end to the sibling under another parent. */
function EndButton(props: {
  x: number;
  y: number;
  arrow: string;
  hidden: number;
  sibling?: number;
  onMore(): void;
}): VNode | null {
  const { x, y, arrow, hidden, sibling } = props;
  if (hidden === 0 && sibling === undefined) return null;
  return (
    <g
      class="row-end"
      transform={`translate(${x} ${y})`}
      onClick={hidden > 0 ? props.onMore : () => shift({ page: sibling })}
    >
      <rect x={-END / 2 + 3} y={-20} width={END - 6} height={40} rx={5} />
      <text y={-3} text-anchor="middle">
        {hidden > 0 ? grouped(hidden) : 'page'}
      </text>
      <text y={12} text-anchor="middle">
        {(arrow === '‹' ? '‹ #' : '# ›').replace('#', hidden > 0 ? 'more' : String(sibling))}
      </text>
    </g>
  );
}

/** Where the window lies among all the cards of the row. Dragging it moves the window. */
function Scrubber({ row: { window, parent, chosen }, y, width, onCentre }: TreeRowProps & { y: number }): VNode {
  const count = parent.entries.length;
  const span = width - 2 * END;
  const drag = (event: PointerEvent): void => {
    const track = event.currentTarget as SVGElement;
    if (event.type === 'pointerdown') track.setPointerCapture(event.pointerId);
    else if (!track.hasPointerCapture(event.pointerId)) return;
    onCentre(Math.floor(((event.clientX - track.getBoundingClientRect().left) / span) * count));
  };
  const thumb = Math.max(16, (span * (window.end - window.start)) / count);
  const travel = (span - thumb) / (count - window.end + window.start);
  return (
    <g class="scrubber" transform={`translate(${END} ${y})`} onPointerDown={drag} onPointerMove={drag}>
      <rect class="grip" y={-5} width={span} height={14} />
      <rect class="room" width={span} height={4} rx={2} />
      <rect class="thumb" x={window.start * travel} width={thumb} height={4} rx={2} />
      {chosen >= 0 && <rect class="taken" x={((span - 3) * chosen) / (count - 1)} y={-2} width={3} height={8} />}
    </g>
  );
}

export function TreeRow(props: TreeRowProps): VNode {
  const { row, depth, index, width, ordinals, onCentre } = props;
  const { parent, window, y, chosen } = row;
  const { start, end } = window;
  const count = parent.entries.length;
  const leaf = parent.level === 0;
  const box = leaf ? RECORD : CARD;
  const entries = parent.entries.slice(start, end);
  const pages = entries.flatMap(({ child }) => child ?? []);
  const { value } = useRequest('treeCards', leaf ? undefined : { index, level: parent.level - 1, pages });
  const cards = entries.map(({ child }): TreeCard | undefined => value?.find(({ page }) => page === child));
  const pan = (by: number): void => onCentre(start + Math.floor((end - start) / 2) + by);
  const onWheel = (event: WheelEvent): void => {
    const turn = event.shiftKey ? event.deltaX + event.deltaY : event.deltaX;
    if (Math.abs(turn) > 8) pan(Math.sign(turn));
  };
  const edge = (position: number): string => {
    const [fromX, fromY, toX] = [clamp(row.parentX, 8, width - 8), y - ROW_GAP, window.left(position) + box.width / 2];
    return `M${fromX} ${fromY}C${fromX} ${fromY + 40} ${toX} ${y - 34} ${toX} ${y}`;
  };
  const caption = leaf
    ? `${counted(count, 'record')} on page ${parent.page}`
    : `Level ${parent.level - 1} · ${counted(count, parent.level === 1 ? 'leaf page' : 'page')} under page ${parent.page}`;
  const middle = y + box.height / 2;
  return (
    <g onWheel={onWheel}>
      {entries.map((_, nth) => (
        <path
          key={nth}
          class={classes('edge', leaf && 'to-record', start + nth === chosen && 'on-path')}
          d={edge(start + nth)}
        />
      ))}
      <text class="caption" x={8} y={y - 36}>
        {caption}
      </text>
      {entries.map((entry, nth) => {
        const position = start + nth;
        const [card, next] = [cards[nth], cards[nth + 1]];
        const shared = {
          x: window.left(position),
          y,
          depth,
          selected: position === row.selected,
          onPath: position === chosen,
          onSelect: () => selectEntry(parent, position),
        };
        if (entry.child === undefined)
          return <RecordCard key={position} {...shared} page={parent.page} entry={entry} />;
        return (
          <g key={position}>
            <PageCard
              {...shared}
              page={entry.child}
              pointerKey={entry.key}
              nextKey={parent.entries.at(position + 1)?.key}
              card={card}
              ordinal={ordinals.get(entry.child)}
            />
            {card && next && <SiblingLinks x={shared.x + CARD.width} y={y} left={card} right={next} />}
          </g>
        );
      })}
      <EndButton
        x={window.left(start) - END / 2}
        y={middle}
        arrow="‹"
        hidden={start}
        sibling={cards[0]?.prev}
        onMore={() => pan(start - end)}
      />
      <EndButton
        x={window.left(end) - box.gap + END / 2}
        y={middle}
        arrow="›"
        hidden={count - end}
        sibling={cards.at(-1)?.next}
        onMore={() => pan(end - start)}
      />
      {end - start < count && <Scrubber {...props} y={y + box.height + 7} />}
    </g>
  );
}
