/** Where each group, extent and page lies. Pages fill an extent's block, and extents a group's, row by row. */
import type { SpaceMap } from '../../engine/api/protocol';

export type Shape = Pick<SpaceMap, 'pages' | 'pagesPerExtent' | 'pagesPerGroup'>;

export interface Rect {
  x: number;
  y: number;
  width: number;
  height: number;
}

/** The zoom steps, as pixels from one page to the next. */
const CELLS = [0.125, 0.25, 0.375, 0.5, 0.75, 1, 1.5, 2, 3, 4, 6, 9, 12, 16, 20, 28, 40, 56, 84];
/** A browser cannot scroll much further. */
const MAX_HEIGHT = 16e6;
const MARGIN = 16;
const CAPTION = 18;

export class MapLayout {
  readonly extents: number;
  readonly groups: number;
  readonly extentsPerGroup: number;
  /** Of pages in an extent. */
  readonly columns: number;
  readonly rows: number;
  readonly captioned: boolean;
  readonly height: number;
  readonly fitsWidth: boolean;
  private readonly pitch: { x: number; y: number };
  private readonly extentColumns: number;
  private readonly groupColumns: number;
  private readonly groupPitch: { x: number; y: number };
  private readonly heading: number;

  constructor(
    readonly shape: Shape,
    readonly cell: number,
    readonly width: number,
  ) {
    this.extents = Math.ceil(shape.pages / shape.pagesPerExtent);
    this.extentsPerGroup = shape.pagesPerGroup / shape.pagesPerExtent;
    this.groups = Math.ceil(this.extents / this.extentsPerGroup);
    this.columns = shape.pagesPerExtent > 64 ? 16 : 8;
    this.rows = shape.pagesPerExtent / this.columns;
    this.captioned = cell >= 6;
    const gap = cell >= 6 ? 10 : cell >= 3 ? 4 : cell >= 1 ? 1 : 0;
    this.pitch = { x: this.columns * cell + gap, y: this.rows * cell + gap + (this.captioned ? CAPTION - 4 : 0) };
    const room = width - 2 * MARGIN;
    this.fitsWidth = this.columns * cell <= room;
    // Small groups stand side by side as squares; a large one takes the whole width.
    const side = 2 ** Math.ceil(Math.log2(this.extentsPerGroup) / 2);
    const squares = Math.floor((room + MARGIN) / (side * this.pitch.x + MARGIN));
    this.groupColumns = this.groups > 1 && squares > 1 ? squares : 1;
    this.extentColumns = this.groupColumns > 1 ? side : Math.max(1, Math.floor((room + gap) / this.pitch.x));
    this.heading = this.groups > 1 && this.extentColumns * this.pitch.x >= 48 ? CAPTION : 0;
    this.groupPitch = {
      x: this.extentColumns * this.pitch.x + MARGIN,
      y: this.heading + Math.ceil(this.extentsPerGroup / this.extentColumns) * this.pitch.y + 8,
    };
    const lastRow = Math.floor((this.groups - 1) / this.groupColumns) * this.groupColumns;
    const lowest = Math.min(this.extents, (lastRow + 1) * this.extentsPerGroup) - 1;
    const absentRows = Math.max(0, this.rows - Math.ceil(shape.pages / this.columns));
    this.height = this.extentRect(lowest).y + this.pitch.y - absentRows * cell + 8;
  }

  get hasHeadings(): boolean {
    return this.heading > 0;
  }

  extentOf(page: number): number {
    return Math.floor(page / this.shape.pagesPerExtent);
  }

  extentRect(extent: number): Rect {
    const [group, nth] = [Math.floor(extent / this.extentsPerGroup), extent % this.extentsPerGroup];
    const top = 6 + Math.floor(group / this.groupColumns) * this.groupPitch.y + this.heading;
    return {
      x: MARGIN + (group % this.groupColumns) * this.groupPitch.x + (nth % this.extentColumns) * this.pitch.x,
      y: top + Math.floor(nth / this.extentColumns) * this.pitch.y,
      width: this.columns * this.cell,
      height: this.rows * this.cell,
    };
  }

  pageRect(page: number): Rect {
    const { x, y } = this.extentRect(this.extentOf(page));
    const { cell, columns } = this;
    const nth = page % this.shape.pagesPerExtent;
    return { x: x + (nth % columns) * cell, y: y + Math.floor(nth / columns) * cell, width: cell, height: cell };
  }

  /** The extents that reach into a band of the map, in order. */
  extentsIn(top: number, height: number): number[] {
    const firstGroup = Math.max(0, Math.floor((top - 6) / this.groupPitch.y)) * this.groupColumns;
    const endGroup = Math.ceil((top + height) / this.groupPitch.y) * this.groupColumns;
    const end = Math.min(this.extents, endGroup * this.extentsPerGroup);
    const found: number[] = [];
    for (let extent = firstGroup * this.extentsPerGroup; extent < end; extent++) {
      const { y } = this.extentRect(extent);
      if (y + this.pitch.y > top && y - this.heading < top + height) found.push(extent);
    }
    return found;
  }

  pageAt(x: number, y: number): number | undefined {
    for (const extent of this.extentsIn(y, 1)) {
      const rect = this.extentRect(extent);
      const [column, row] = [Math.floor((x - rect.x) / this.cell), Math.floor((y - rect.y) / this.cell)];
      if (column < 0 || column >= this.columns || row < 0 || row >= this.rows) continue;
      const page = extent * this.shape.pagesPerExtent + row * this.columns + column;
      return page < this.shape.pages ? page : undefined;
    }
    return undefined;
  }

  /** The page that is drawn next to this one, across any gap; itself at the map's edge. */
  neighbour(page: number, dx: number, dy: number): number {
    const { x, y } = this.pageRect(page);
    const { cell } = this;
    const reach = dx === 0 ? this.pitch.y + 2 * CAPTION : 2 * MARGIN + cell;
    for (let distance = cell; distance <= reach; distance += cell) {
      const found = this.pageAt(x + cell / 2 + dx * distance, y + cell / 2 + dy * distance);
      if (found !== undefined) return found;
    }
    return page;
  }
}

/** The zoom steps that can be drawn, and the one of them that is the closest view of the whole file. */
export function zoomSteps(shape: Shape, width: number, height: number): { cells: number[]; fit: number } {
  const layouts = CELLS.map((cell) => new MapLayout(shape, cell, width)).filter(
    (layout, step) => step === 0 || (layout.fitsWidth && layout.height < MAX_HEIGHT),
  );
  const fit = layouts.findLast((layout) => layout.height <= height) ?? layouts[0];
  const least = Math.min(fit.cell, 4);
  return { cells: layouts.map(({ cell }) => cell).filter((cell) => cell >= least), fit: fit.cell };
}
