import type { ComponentChildren, VNode } from 'preact';
import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import { go, shift } from '../state/navigation';
import { clamp, px } from '../ui/format';
import { onKeys } from '../ui/keys';
import { positionShowing, type Viewport } from '../ui/viewport';
import { contextFor, paintMarks, paintPages, type Scene } from './painter';

interface MapCanvasProps {
  scene: Scene;
  viewport: Viewport;
  selected: number;
  /** By a step in or out; 0 fits the whole file. */
  onZoom(by: number): void;
  /** The hover card's content. */
  children(page: number): ComponentChildren;
}

const CARD = { width: 280, height: 130 };
/** A touchpad's pinch comes as many small turns of the wheel. */
const WHEEL_STEP = 40;

export function MapCanvas({ scene, viewport, selected, onZoom, children }: MapCanvasProps): VNode {
  const { layout, top, height } = scene;
  const { pages, pagesPerExtent } = layout.shape;
  const [pageLayer, markLayer] = [useRef<HTMLCanvasElement>(null), useRef<HTMLCanvasElement>(null)];
  const [pointer, setPointer] = useState<{ x: number; y: number }>();
  /** The page that stays under the pointer while the wheel zooms. */
  const anchor = useRef<{ page: number; y: number }>(undefined);
  const turned = useRef(0);
  const hovered = pointer && layout.pageAt(pointer.x, pointer.y + top);

  useLayoutEffect(() => paintPages(contextFor(pageLayer.current!, layout.width, scene), scene), [scene]);
  useLayoutEffect(
    () => paintMarks(contextFor(markLayer.current!, layout.width, scene), scene, selected),
    [scene, selected],
  );
  useLayoutEffect(() => {
    const held = anchor.current;
    anchor.current = undefined;
    const { y } = layout.pageRect(held?.page ?? selected);
    if (height > 0)
      viewport.scrollTo({ top: held ? y - held.y : positionShowing(top, height, y - 20, layout.cell + 40) });
  }, [selected, layout.cell, layout.width]);

  const select = (page: number): void => shift({ page: clamp(page, 0, pages - 1) });
  const move = (dx: number, dy: number) => () => {
    const next = layout.neighbour(selected, dx, dy);
    select(next === selected ? selected + dx : next);
  };
  const onKeyDown = onKeys({
    ArrowLeft: move(-1, 0),
    ArrowRight: move(1, 0),
    ArrowUp: move(0, -1),
    ArrowDown: move(0, 1),
    PageUp: () => select(selected - pagesPerExtent),
    PageDown: () => select(selected + pagesPerExtent),
    Home: () => select(0),
    End: () => select(pages - 1),
    Enter: () => go({ tab: 'page' }),
    '+': () => onZoom(1),
    '=': () => onZoom(1),
    '-': () => onZoom(-1),
    '0': () => onZoom(0),
  });
  const onWheel = (event: WheelEvent): void => {
    if (!event.ctrlKey && !event.metaKey) return;
    event.preventDefault();
    if (Math.abs((turned.current += event.deltaY)) < WHEEL_STEP) return;
    if (hovered !== undefined) anchor.current = { page: hovered, y: event.offsetY };
    onZoom(-Math.sign(turned.current));
    turned.current = 0;
  };
  const pageOf = ({ offsetX, offsetY }: MouseEvent): number | undefined => layout.pageAt(offsetX, offsetY + top);
  const size = { width: px(layout.width), height: px(height) };
  return (
    <div
      class="map-scroller"
      ref={viewport.ref}
      role="application"
      aria-label="Space map"
      aria-describedby="map-selection"
      data-cell={layout.cell}
      tabIndex={0}
      onKeyDown={onKeyDown}
    >
      <div style={{ height: px(layout.height) }}>
        <div class="map-layers">
          <canvas ref={pageLayer} style={size} />
          <canvas
            ref={markLayer}
            style={{ ...size, cursor: hovered === undefined ? 'default' : 'pointer' }}
            onMouseMove={({ offsetX: x, offsetY: y }) => setPointer({ x, y })}
            onMouseLeave={() => setPointer(undefined)}
            onClick={(event) => select(pageOf(event) ?? selected)}
            onDblClick={(event) => pageOf(event) !== undefined && go({ tab: 'page' })}
            onWheel={onWheel}
          />
          {pointer && hovered !== undefined && (
            <div
              class="map-card"
              role="tooltip"
              style={{
                left: px(clamp(pointer.x + 14, 0, layout.width - CARD.width)),
                top: px(pointer.y + 16),
                maxWidth: px(CARD.width),
                transform: pointer.y + CARD.height > height ? 'translateY(calc(-100% - 28px))' : undefined,
              }}
            >
              {children(hovered)}
            </div>
          )}
        </div>
      </div>
    </div>
  );
}
