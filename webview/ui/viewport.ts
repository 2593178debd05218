/** Virtual lists. Their items are all of one size, so the visible ones follow from the scroll position alone. */
import type { RefObject } from 'preact';
import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import { clamp } from './format';

interface Box {
  top: number;
  left: number;
  width: number;
  height: number;
}

export interface Viewport extends Box {
  /** Goes on the element that scrolls. */
  ref: RefObject<HTMLDivElement | null>;
  /** Also draws the new position before the next paint, which a scroll event would be too late for. */
  scrollTo(to: { top?: number; left?: number }): void;
}

export function useViewport(): Viewport {
  const ref = useRef<HTMLDivElement>(null);
  const [box, setBox] = useState<Box>({ top: 0, left: 0, width: 0, height: 0 });
  const measure = (): void => {
    if (!ref.current) return;
    const { scrollTop: top, scrollLeft: left, clientWidth: width, clientHeight: height } = ref.current;
    const now = { top, left, width, height };
    setBox((before) => (JSON.stringify(before) === JSON.stringify(now) ? before : now));
  };
  useLayoutEffect(() => {
    const observer = new ResizeObserver(measure);
    observer.observe(ref.current!);
    ref.current!.addEventListener('scroll', measure, { passive: true });
    measure();
    return () => observer.disconnect();
  }, []);
  const scrollTo: Viewport['scrollTo'] = (to) => {
    ref.current?.scrollTo(to);
    measure();
  };
  return { ...box, ref, scrollTo };
}

/** The indexes of the items on screen, and of a few to either side. */
export function visibleIndexes(
  position: number,
  extent: number,
  itemSize: number,
  count: number,
  margin = 4,
): number[] {
  const first = clamp(Math.floor(position / itemSize) - margin, 0, count);
  const end = clamp(Math.ceil((position + extent) / itemSize) + margin, first, count);
  return Array.from({ length: end - first }, (_, index) => first + index);
}

/** The scroll position that shows an item: by the least move if it is near, else in the middle. */
export function positionShowing(position: number, extent: number, start: number, size: number): number {
  const least = clamp(position, start + size - extent, start);
  return Math.abs(least - position) <= 2 * size ? least : Math.max(0, start - (extent - size) / 2);
}

function readFontSize(): number {
  return parseFloat(document.documentElement.style.getPropertyValue('--vscode-editor-font-size')) || 14;
}

/** The editor's font size in pixels, which the sizes of rows follow. */
export function useFontSize(): number {
  const [size, setSize] = useState(readFontSize);
  useLayoutEffect(() => {
    const observer = new MutationObserver(() => setSize(readFontSize()));
    observer.observe(document.documentElement, { attributeFilter: ['style'] });
    return () => observer.disconnect();
  }, []);
  return size;
}
