import { expect, it } from 'vitest';
import type { RowAnchor } from '../../../engine/api/protocol';
import { extended, positionOf, started, WINDOW_ROWS } from '../../../webview/rows/row-buffer';
import { call, sample } from '../../support/engine';

const fetchRows = (anchor: RowAnchor) => call('rows', { file: { path: sample('orders') }, anchor, count: WINDOW_ROWS });

it('holds an unbroken, bounded run on the way to the end of 1,500 rows and back', () => {
  let buffer = started(fetchRows({ at: 'start' }), { at: 'start' });
  for (const [side, edge, done] of [
    ['after', -1, 'atEnd'],
    ['before', 0, 'atStart'],
  ] as const) {
    while (!buffer[done]) {
      buffer = extended(buffer, fetchRows({ at: side, position: positionOf(buffer.rows.at(edge)!) }), side);
      const ids = buffer.rows.map(({ cells }) => Number(cells[0].text));
      expect(ids).toEqual(ids.map((_, index) => buffer.shift + index + 1));
    }
    expect(buffer.rows.length).toBe(1000);
    expect(buffer.shift).toBe(side === 'after' ? 500 : 0);
  }
});
