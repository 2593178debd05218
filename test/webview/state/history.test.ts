import { expect, it } from 'vitest';
import { NO_PAGE, stepBack, stepForward, visit, type History } from '../../../webview/state/history';

const start: History = { place: { tab: 'page', page: 3, layer: 0, selection: { offset: 16 } }, back: [], forward: [] };

it('keeps the selection on its page, and leaves it behind for another', () => {
  expect(visit(start, { tab: 'rows' }).place).toEqual({ ...start.place, tab: 'rows' });
  expect(visit(start, { tab: undefined, page: 4 }).place).toEqual({ tab: 'page', page: 4 });
});

it('goes back and forward, and forgets the way forward on a new visit', () => {
  const there = visit(start, { page: 4 });
  expect(stepBack(there).place).toEqual(start.place);
  expect(stepForward(stepBack(there))).toEqual(there);
  expect(visit(stepBack(there), { page: 5 }).forward).toEqual([]);
  expect(stepBack(start)).toBe(start);
});

it('remembers neither a visit to the same place nor the time before the first page', () => {
  expect(visit(start, { page: 3 })).toBe(start);
  expect(visit({ ...start, place: { tab: 'page', page: NO_PAGE } }, { page: 1 }).back).toEqual([]);
});
