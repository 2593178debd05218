/** The boxes of the picture. */
import type { VNode } from 'preact';
import type { TreeCard, TreeEntry } from '../../engine/api/protocol';
import { go } from '../state/navigation';
import { classes, counted, fitted } from '../ui/format';
import { CARD, RECORD } from './geometry';

const halfWidthOf = (ordinal: number): number => Math.max(9, 3 + 3.5 * String(ordinal).length);

export interface BoxProps {
  x: number;
  y: number;
  depth: number;
  selected: boolean;
  onPath: boolean;
  onSelect(): void;
}

function Box(
  props: BoxProps & { id: string; label: string; box: typeof CARD; class: string; children: (VNode | false)[] },
): VNode {
  const { x, y, label, box, selected } = props;
  return (
    <g
      id={props.id}
      class={classes('tree-box', props.onPath && 'on-path', props.class)}
      transform={`translate(${x} ${y})`}
      role="treeitem"
      aria-label={label}
      aria-level={props.depth + 1}
      aria-selected={selected}
      onClick={props.onSelect}
      onDblClick={() => go({ tab: 'page' })}
    >
      <title>{label}</title>
      <rect class="outline" width={box.width} height={box.height} rx={5} />
      {props.children}
    </g>
  );
}

function describe({ page, level, first, last, records, fill, fault }: TreeCard): string {
  const keys = first === undefined || level > 0 ? '' : `, keys ${first} to ${last}`;
  return `Page ${page}${keys}, ${counted(records, 'record')}, ${fill}% full${fault ? `. ${fault}` : ''}`;
}

/** A leaf states its own keys. An inner page, or one not yet read, reaches from its node pointer's key to the next one's. */
function rangeLines(card: TreeCard | undefined, pointerKey?: string, nextKey?: string): string[] {
  const own = card?.level === 0 && card.first !== undefined;
  const [from, to] = own ? [card.first, card.last] : [pointerKey, nextKey && `< ${nextKey}`];
  if (from === undefined) return [card?.records ? 'every key' : 'no keys'];
  if (to === undefined) return [`${from} …`];
  return from.length + to.length <= 16 ? [`${from} … ${to}`] : [from, `… ${to}`];
}

export function PageCard(
  props: BoxProps & { page: number; pointerKey?: string; nextKey?: string; card?: TreeCard; ordinal?: number },
): VNode {
  const { page, card, ordinal } = props;
  const inner = CARD.width - 20;
  const lines = rangeLines(card, props.pointerKey, props.nextKey);
  const count = card && (card.fault ? '⚠ damaged' : counted(card.records, card.level > 0 ? 'pointer' : 'record'));
  return (
    <Box
      {...props}
      id={`tree-page-${page}`}
      label={card ? describe(card) : `Page ${page}`}
      box={CARD}
      class={classes(!!card?.fault && 'damaged')}
    >
      <text class="name" x={10} y={18}>{`Page ${page}`}</text>
      <text class="small" x={CARD.width - 10} y={18} text-anchor="end">
        {card?.fault && lines.length > 1 ? '⚠' : card && `${card.fill}%`}
      </text>
      <>
        {lines.map((line, nth) => (
          <text key={nth} class="key" x={10} y={36 + 16 * nth}>
            {fitted(line, 19)}
          </text>
        ))}
      </>
      {lines.length === 1 && (
        <text class="small" x={10} y={52}>
          {count}
        </text>
      )}
      <rect class="room" x={10} y={61} width={inner} height={5} rx={2} />
      <rect class="taken" x={10} y={61} width={(inner * (card?.fill ?? 0)) / 100} height={5} rx={2} />
      {ordinal !== undefined && (
        <g class="ordinal">
          <rect x={-halfWidthOf(ordinal)} y={-9} width={2 * halfWidthOf(ordinal)} height={18} rx={9} />
          <text y={3.5} text-anchor="middle">
            {ordinal}
          </text>
        </g>
      )}
    </Box>
  );
}

export function RecordCard(props: BoxProps & { page: number; entry: TreeEntry }): VNode {
  const { key, origin, deleted } = props.entry;
  const label = `Record ${key}${deleted ? ', delete-marked' : ''}`;
  return (
    <Box
      {...props}
      id={`tree-record-${props.page}-${origin}`}
      label={label}
      box={RECORD}
      class={classes(deleted && 'marked')}
    >
      <text class="key" x={RECORD.width / 2} y={17} text-anchor="middle">
        {fitted(key, 13)}
      </text>
      <text class="small" x={RECORD.width / 2} y={32} text-anchor="middle">
        {deleted ? 'marked' : `at ${origin}`}
      </text>
    </Box>
  );
}

/** FIL_PAGE_NEXT and FIL_PAGE_PREV between two neighbours, each crossed out unless it leads to the other. */
export function SiblingLinks({ x, y, left, right }: { x: number; y: number; left: TreeCard; right: TreeCard }): VNode {
  const end = CARD.gap - 3;
  const cross = (at: number): string => `M7 ${at - 4}l8 8m0 -8l-8 8`;
  return (
    <g class="siblings" transform={`translate(${x} ${y + CARD.height / 2})`}>
      {left.next === right.page ? <path d={`M3 -5H${end}m-4 -3l4 3l-4 3`} /> : <path class="broken" d={cross(-6)} />}
      {right.prev === left.page ? <path d={`M${end} 5H3m4 -3l-4 3l4 3`} /> : <path class="broken" d={cross(6)} />}
    </g>
  );
}
