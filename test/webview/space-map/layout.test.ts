import { expect, it } from 'vitest';
import { MapLayout, zoomSteps } from '../../../webview/space-map/layout';

const million = { pages: 2 ** 20, pagesPerExtent: 64, pagesPerGroup: 16384 };
const smallPages = { pages: 8200, pagesPerExtent: 256, pagesPerGroup: 4096 };

it.each([million, smallPages])('finds each of $pages pages where it is drawn, at every zoom', (shape) => {
  for (const cell of zoomSteps(shape, 900, 600).cells) {
    const layout = new MapLayout(shape, cell, 900);
    for (let page = shape.pages - 1; page >= 0; page -= Math.floor(shape.pages / 37)) {
      const { x, y } = layout.pageRect(page);
      expect(layout.pageAt(x + cell / 2, y + cell / 2)).toBe(page);
      expect(x + cell <= 900 && y + cell <= layout.height).toBe(true);
    }
  }
});

it('fits a million pages on a screen, and looks at only a few extents when close', () => {
  const { cells, fit } = zoomSteps(million, 900, 600);
  expect(new MapLayout(million, fit, 900).extentsIn(0, 600)).toHaveLength(16384);
  expect(new MapLayout(million, cells.at(-1)!, 900).extentsIn(1e6, 600).length).toBeLessThan(4);
});

it('moves to the page that is drawn next to another, across the gaps between extents', () => {
  // Ten extents to a row.
  const layout = new MapLayout(million, 9, 850);
  const moves = [
    [0, 0, 1],
    [7, 1, 0],
    [56, 0, 1],
    [640, 0, -1],
    [0, -1, 0],
  ] as const;
  expect(moves.map(([page, dx, dy]) => layout.neighbour(page, dx, dy))).toEqual([8, 64, 640, 56, 0]);
});
