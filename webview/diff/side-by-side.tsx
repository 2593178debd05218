import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { LinkButton } from '../ui/controls';
import { classes } from '../ui/format';
import { VirtualList } from '../ui/virtual-list';
import { showBytes, type Side } from './comparison';

export interface Pair {
  name: string;
  within?: string;
  changed: boolean;
  /** Absent on the side that lacks it. */
  a?: { text: string; page: number; offset: number };
  b?: Pair['a'];
}

function Value({ pair, side }: { pair: Pair; side: Side }): VNode {
  const value = pair[side];
  if (!value) return <span class="diff-value muted">absent</span>;
  return (
    <span class={classes('diff-value cut', pair.changed && `diff-${side}`)} title={value.text}>
      <LinkButton tabIndex={-1} onClick={() => showBytes(side, value.page, value.offset)}>
        {value.text || "''"}
      </LinkButton>
    </span>
  );
}

/** Named values in both files. A value leads to its bytes; Enter takes this file's, and Shift+Enter the other's. */
export function SideBySide({
  label,
  names,
  pairs,
}: {
  label: string;
  names: Record<Side, string>;
  pairs: Pair[];
}): VNode {
  const [current, setCurrent] = useState(-1);
  const open = (pair: Pair | undefined, side: Side): void => {
    const value = pair?.[side];
    if (value) showBytes(side, value.page, value.offset);
  };
  const onKeyDownCapture = (event: KeyboardEvent): void => {
    if (event.key !== 'Enter' || !event.shiftKey) return;
    event.stopPropagation();
    open(pairs[current], 'b');
  };
  return (
    <div class="side-by-side" onKeyDownCapture={onKeyDownCapture}>
      <div class="diff-heading">
        <h2 class="cut">{label}</h2>
        <b class="cut" title={names.a}>{`− ${names.a}`}</b>
        <b class="cut" title={names.b}>{`+ ${names.b}`}</b>
      </div>
      <VirtualList
        label={label}
        items={pairs}
        rowHeight={24}
        current={current}
        onSelect={setCurrent}
        onOpen={(pair) => open(pair, pair.a ? 'a' : 'b')}
      >
        {(pair) => (
          <>
            <span
              class={classes('cut', !pair.changed && 'muted')}
              title={[pair.within, pair.name].filter(Boolean).join(' › ')}
            >
              {pair.name} <span class="muted">{pair.within ?? (pair.changed ? 'changed' : '')}</span>
            </span>
            <Value pair={pair} side="a" />
            <Value pair={pair} side="b" />
          </>
        )}
      </VirtualList>
    </div>
  );
}
