import './whole-file.css';
import type { ComponentChildren, VNode } from 'preact';
import { useId, useLayoutEffect } from 'preact/hooks';
import { clamp, classes, px } from './format';
import { onKeys } from './keys';
import { positionShowing, useViewport, visibleIndexes } from './viewport';

interface VirtualListProps<Item> {
  label: string;
  class?: string;
  items: Item[];
  rowHeight?: number;
  /** The list is as high as its rows, up to so many. Without it, it fills its place. */
  maxRows?: number;
  /** The selected item, or -1. */
  current: number;
  onSelect(position: number): void;
  /** For Enter and a double click; with `openOnClick`, for a single one. */
  onOpen?(item: Item): void;
  openOnClick?: boolean;
  onEscape?(): void;
  children(item: Item, position: number): ComponentChildren;
}

/** A list of any length, of which only the rows on screen are drawn. */
export function VirtualList<Item>(props: VirtualListProps<Item>): VNode {
  const { items, rowHeight = 22, maxRows, current, onSelect } = props;
  const viewport = useViewport();
  const id = useId();
  useLayoutEffect(() => {
    if (current < 0 || viewport.height === 0) return;
    viewport.scrollTo({ top: positionShowing(viewport.top, viewport.height, current * rowHeight, rowHeight) });
  }, [current, viewport.height]);
  const step = (by: number) => () => items.length > 0 && onSelect(clamp(current + by, 0, items.length - 1));
  const open = (position: number): void => void (position in items && props.onOpen?.(items[position]));
  const screenful = Math.floor(viewport.height / rowHeight);
  const onKeyDown = onKeys({
    ArrowUp: step(-1),
    ArrowDown: step(1),
    PageUp: step(-screenful),
    PageDown: step(screenful),
    Home: step(-items.length),
    End: step(items.length),
    Enter: () => open(current),
    Escape: props.onEscape,
  });
  const click = (position: number): void => {
    onSelect(position);
    if (props.openOnClick) open(position);
  };
  return (
    <div
      class={classes('virtual-list', props.class)}
      style={maxRows ? { flex: 'none', height: px(Math.min(maxRows, items.length) * rowHeight) } : undefined}
      ref={viewport.ref}
      role="listbox"
      aria-label={props.label}
      aria-activedescendant={current < 0 ? undefined : `${id}-${current}`}
      tabIndex={0}
      onKeyDown={onKeyDown}
    >
      <div style={{ height: px(items.length * rowHeight) }}>
        {visibleIndexes(viewport.top, viewport.height, rowHeight, items.length).map((position) => (
          <div
            key={position}
            id={`${id}-${position}`}
            role="option"
            aria-selected={position === current}
            aria-posinset={position + 1}
            aria-setsize={items.length}
            style={{ top: px(position * rowHeight), height: px(rowHeight) }}
            onClick={() => click(position)}
            onDblClick={() => open(position)}
          >
            {props.children(items[position], position)}
          </div>
        ))}
      </div>
    </div>
  );
}
