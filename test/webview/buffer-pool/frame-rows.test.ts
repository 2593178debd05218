import { expect, it } from 'vitest';
import type { PoolInstanceView } from '../../../engine/api/protocol';
import { cellAcross, frameRows } from '../../../webview/buffer-pool/frame-rows';

function instance(positions: number[], midpoint: number, lruLength: number, freeLength: number): PoolInstanceView {
  const label = { file: 'test/t.ibd', spaceId: 1, type: 'INDEX' };
  const lru = positions.map((at) => ({ ...label, page: at, slot: at, position: at, old: at >= midpoint }));
  const free = [...Array(Math.min(freeLength, 1024)).keys()];
  return { capacity: lruLength + freeLength, lru, lruLength, midpoint, free, freeLength, flush: [], flushLength: 0 };
}

const drawn = (view: PoolInstanceView) =>
  frameRows(view, 3).map(({ part, cells }) =>
    [
      part,
      ...cells.map((cell) => ('frame' in cell ? cell.frame.page : 'slot' in cell ? '_' : `+${cell.unlisted}`)),
    ].join(' '),
  );

it('starts the old part on a row of its own', () => {
  expect(drawn(instance([0, 1, 2, 3, 4, 5], 4, 6, 3))).toEqual(['young 0 1 2', 'young 3', 'old 4 5', 'free _ _ _']);
});

it('calls no frame young in a list that has no old part', () => {
  expect(drawn(instance([0, 1], 2, 2, 0))).toEqual(['whole 0 1', 'free']);
});

it('accounts for every frame of a large pool', () => {
  expect(drawn(instance([0, 3999, 4000, 5999], 4000, 6000, 2192))).toEqual([
    'young 0 +3998 3999',
    'old 4000 +1998 5999',
    'free _ _ +2190',
  ]);
});

it('moves up and down to the nearest cell, and stops at the ends', () => {
  const rows = frameRows(instance([0, 1, 2, 3, 4, 5], 4, 6, 0), 3);
  expect([cellAcross(rows, 2, 1), cellAcross(rows, 1, 9), cellAcross(rows, 5, -2), cellAcross(rows, -1, 1)]).toEqual([
    3, 5, 1, 0,
  ]);
});
