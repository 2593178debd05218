/** Draws a band of the map. The pages are one layer and the marks another, so that a moving selection costs little. */
import { ordinals } from '../state/highlight';
import { fitted } from '../ui/format';
import type { Category, Colouring } from './colourings';
import type { MapLayout, Rect } from './layout';
import { indexOf, type MapModel } from './model';
import type { Palette } from './palette';

/** A list or a highlight: what it passes through, in order. */
export interface Trail {
  unit: 'extent' | 'page';
  members: number[];
}

export interface Scene {
  model: MapModel;
  layout: MapLayout;
  palette: Palette;
  colouring: Colouring;
  top: number;
  height: number;
  /** The label of the one category that is not dimmed. */
  isolated?: string;
  trail?: Trail;
  flagged: Set<number>;
}

type Context = CanvasRenderingContext2D;

const DIMMED = 0.32;
/** From this size on, a page has an outline of its own, and shows its fill as a level. */
export const DETAILED_CELL = 6;
const NUMBERED_CELL = 40;
const NAMED_CELL = 84;

function write(
  context: Context,
  { palette }: Scene,
  text: string,
  x: number,
  y: number,
  tone: string,
  width?: number,
): void {
  context.globalAlpha = 1;
  context.fillStyle = palette.colour(tone);
  context.fillText(text, x, y, width);
}

function setInk(context: Context, scene: Scene, { tone, strength, label }: Category, dimmed: boolean): void {
  context.fillStyle = scene.palette.colour(tone);
  context.globalAlpha = strength * (dimmed || (scene.isolated ?? label) !== label ? DIMMED : 1);
}

/** Far away, one page stands for each square of two pixels, and equal neighbours are drawn as one. */
function paintCoarse(context: Context, scene: Scene, extent: number, dimmed: boolean): void {
  const { layout, colouring } = scene;
  const { cell, columns, rows, shape } = layout;
  const { x, y } = layout.extentRect(extent);
  const stride = Math.min(8, 2 ** Math.max(0, Math.ceil(Math.log2(2 / cell))));
  for (let row = 0; row < rows; row += stride) {
    const first = extent * shape.pagesPerExtent + row * columns;
    const end = Math.min(columns, shape.pages - first);
    for (let column = 0, start = 0; column < end; start = column) {
      const category = colouring.categoryOf(first + column);
      while ((column += stride) < end && colouring.categoryOf(first + column) === category);
      setInk(context, scene, category, dimmed);
      context.fillRect(x + start * cell, y + row * cell, (Math.min(column, end) - start) * cell, stride * cell);
    }
  }
}

function paintPage(context: Context, scene: Scene, page: number, dimmed: boolean): void {
  const { layout, model, palette } = scene;
  const { x, y } = layout.pageRect(page);
  const numbered = layout.cell >= NUMBERED_CELL;
  const size = layout.cell - (layout.cell >= 24 ? 2 : 1);
  const category = scene.colouring.categoryOf(page);
  const free = category.tone === 'free';
  setInk(context, scene, category, dimmed);
  const alpha = context.globalAlpha;
  const fill = free ? -1 : (model.fact('fills', page) ?? -1);
  const level = fill < 0 ? size : Math.max(1, Math.round((size * fill) / 100));
  // Text needs a quiet ground.
  context.globalAlpha = alpha * (free ? 1 : numbered ? 0.2 : 0.5);
  context.fillRect(x, y, size, size - level);
  context.globalAlpha = alpha * (numbered && !free ? 0.45 : 1);
  context.fillRect(x, y + size - level, size, level);
  if (free || numbered) {
    context.globalAlpha = alpha;
    context.strokeStyle = palette.colour(free ? 'free-edge' : category.tone);
    context.strokeRect(x + 0.5, y + 0.5, size - 1, size - 1);
  }
  if (!numbered) return;
  write(context, scene, String(page), x + 4, y + 14, free ? 'muted' : 'text', size - 8);
  if (free || layout.cell === NUMBERED_CELL) return;
  write(context, scene, model.fact('types', page)?.replace('IBUF_', '') ?? '', x + 4, y + 29, 'text', size - 8);
  if (fill >= 0) write(context, scene, `${fill}%`, x + 4, y + 44, 'text');
  const segment = indexOf(model.map.segments[model.ownerOf(page)]?.name ?? '');
  if (segment && layout.cell >= NAMED_CELL) write(context, scene, fitted(segment, 12), x + 4, y + 59, 'text', size - 8);
}

function paintCaptions(context: Context, scene: Scene, extent: number): void {
  const { layout, model } = scene;
  const { x, y, width } = layout.extentRect(extent);
  if (layout.hasHeadings && extent % layout.extentsPerGroup === 0)
    write(context, scene, `Group ${extent / layout.extentsPerGroup}`, x, y - 6, 'text');
  if (!layout.captioned) return;
  const state = model.map.states[extent] ?? 'unknown';
  const owner = model.map.segments[model.map.owners[extent]]?.name;
  const number = width > 180 ? `Extent ${extent}` : String(extent);
  const full = `${number} ${state === 'NOT_INITED' ? 'unused' : (owner ?? state)}`;
  const fits = context.measureText(full).width <= width + 6 && (!owner || width > 120);
  const pages = Math.min(layout.shape.pagesPerExtent, layout.shape.pages - extent * layout.shape.pagesPerExtent);
  write(context, scene, fits ? full : number, x, y + Math.ceil(pages / layout.columns) * layout.cell + 12, 'muted');
}

export function paintPages(context: Context, scene: Scene): void {
  const { layout, trail } = scene;
  const { pagesPerExtent, pages } = layout.shape;
  const members = new Set(trail?.members);
  context.font = `${layout.cell >= 12 ? 11 : 10}px ${scene.palette.font}`;
  for (const extent of layout.extentsIn(scene.top, scene.height)) {
    const dimmed = members.size > 0 && !(trail?.unit === 'extent' && members.has(extent));
    if (layout.cell < DETAILED_CELL) paintCoarse(context, scene, extent, dimmed);
    else
      for (let page = extent * pagesPerExtent; page < Math.min(pages, (extent + 1) * pagesPerExtent); page++)
        paintPage(context, scene, page, dimmed && !(trail?.unit === 'page' && members.has(page)));
    paintCaptions(context, scene, extent);
  }
  context.globalAlpha = 1;
}

const centreOf = ({ x, y, width, height }: Rect): [number, number] => [x + width / 2, y + height / 2];

/** A mark must be seen however small its page is. */
function atLeast(rect: Rect, size: number): Rect {
  const [x, y] = centreOf(rect);
  const [width, height] = [Math.max(size, rect.width), Math.max(size, rect.height)];
  return { x: x - width / 2, y: y - height / 2, width, height };
}

function frame(
  context: Context,
  { palette }: Scene,
  { x, y, width, height }: Rect,
  tone: string,
  weight: number,
): void {
  for (const [colour, lineWidth] of [
    ['ground', weight + 2],
    [tone, weight],
  ] as const) {
    Object.assign(context, { strokeStyle: palette.colour(colour), lineWidth });
    context.strokeRect(x - 0.5, y - 0.5, width, height);
  }
}

function tag(context: Context, scene: Scene, text: string, x: number, y: number, tone: string): void {
  const width = Math.max(14, context.measureText(text).width + 7);
  context.fillStyle = scene.palette.colour(tone);
  context.beginPath();
  context.roundRect(x - width / 2, y - 7, width, 14, 7);
  context.fill();
  write(context, scene, text, x, y + 3.5, 'ground');
}

function paintTrail(context: Context, scene: Scene, { unit, members }: Trail): void {
  const { layout, top, height } = scene;
  const rectOf = (member: number): Rect =>
    unit === 'extent' ? layout.extentRect(member) : atLeast(layout.pageRect(member), 7);
  const shows = (from: Rect, to = from): boolean =>
    Math.max(from.y, to.y) + from.height >= top && Math.min(from.y, to.y) <= top + height;
  const rects = members.map(rectOf);
  if (unit === 'extent' && layout.cell < 3) return;
  Object.assign(context, { strokeStyle: scene.palette.colour('text'), lineWidth: 1.5, globalAlpha: 0.6 });
  context.beginPath();
  rects.forEach((to, position) => {
    const from = rects[position - 1];
    // The step from the end of a row to the start of the next would only cross out the picture.
    const wraps = from && to.y !== from.y && members[position] === members[position - 1] + 1;
    if (!from || wraps || !shows(from, to)) return;
    context.moveTo(...centreOf(from));
    context.lineTo(...centreOf(to));
  });
  if (unit === 'extent' || layout.cell < NUMBERED_CELL) context.stroke();
  context.globalAlpha = 1;
  for (const [member, ordinal] of ordinals(members)) {
    const rect = rectOf(member);
    if (!shows(rect)) continue;
    frame(context, scene, rect, 'text', 1);
    const [x, y] =
      unit === 'extent'
        ? centreOf(rect)
        : rect.width >= NUMBERED_CELL
          ? [rect.x + rect.width - 12, rect.y + 10]
          : [rect.x + rect.width + 7, rect.y + rect.height + 6];
    if (rect.width >= 24 || members.length <= 24) tag(context, scene, String(ordinal), x, y, 'text');
  }
}

export function paintMarks(context: Context, scene: Scene, selected?: number): void {
  const { layout, top, height } = scene;
  Object.assign(context, { font: `600 10px ${scene.palette.font}`, textAlign: 'center' });
  for (const page of scene.flagged) {
    const rect = atLeast(layout.pageRect(page), scene.flagged.size > 500 ? 2 : 9);
    if (rect.y + rect.height < top || rect.y > top + height) continue;
    const [x, y] = centreOf(rect);
    if (layout.cell >= NUMBERED_CELL) {
      frame(context, scene, rect, 'fault', 2);
      tag(context, scene, '!', rect.x + rect.width - 11, rect.y + rect.height - 11, 'fault');
      continue;
    }
    if (rect.width >= 9) frame(context, scene, rect, 'fault', 1);
    context.fillStyle = scene.palette.colour('fault');
    context.fillRect(rect.x - 0.5, rect.y - 0.5, rect.width, rect.height);
    if (rect.width >= 9) write(context, scene, '!', x - 0.5, y + 3, 'ground');
  }
  if (scene.trail) paintTrail(context, scene, scene.trail);
  if (selected !== undefined) frame(context, scene, atLeast(layout.pageRect(selected), 9), 'selected', 2);
  context.textAlign = 'start';
}

/** Sizes and clears a canvas, and gives a context in the map's coordinates. */
export function contextFor(
  canvas: HTMLCanvasElement,
  width: number,
  { top, height }: Scene,
  scale = devicePixelRatio,
): Context {
  Object.assign(canvas, { width: Math.round(width * scale), height: Math.round(height * scale) });
  const context = canvas.getContext('2d')!;
  context.setTransform(scale, 0, 0, scale, 0, -Math.round(top * scale));
  return context;
}

const LEGEND_WIDTH = 240;
const LEGEND_ROW = 20;

/** What is on screen, with its legend, as a PNG in base64. */
export function imageOf(onScreen: Scene): string {
  const { layout, colouring, palette, top } = onScreen;
  const needed = Math.max(layout.height - top, (colouring.legend.length + 2) * LEGEND_ROW);
  const scene = { ...onScreen, height: Math.min(onScreen.height, needed) };
  const canvas = document.createElement('canvas');
  const context = contextFor(canvas, layout.width + LEGEND_WIDTH, scene, 2);
  context.fillStyle = palette.colour('ground');
  context.fillRect(0, top, layout.width + LEGEND_WIDTH, scene.height);
  paintPages(context, scene);
  paintMarks(context, scene);
  context.font = `12px ${palette.font}`;
  write(context, scene, colouring.title, layout.width, top + LEGEND_ROW, 'muted');
  colouring.legend.forEach((category, position) => {
    const y = top + (position + 2) * LEGEND_ROW;
    setInk(context, scene, category, false);
    context.fillRect(layout.width, y - 9, 10, 10);
    write(context, scene, category.label, layout.width + 16, y, 'text', LEGEND_WIDTH - 24);
  });
  return canvas.toDataURL('image/png').split(',')[1];
}
