import { expect, it } from 'vitest';
import { touches, unchangedRuns } from '../../../webview/bytes/changes';

const changed = [
  { offset: 2, length: 2 },
  { offset: 10, length: 1 },
];

it('finds the bytes and fields that a change touches', () => {
  expect([...Array(12).keys()].filter((offset) => touches(changed, offset, 1))).toEqual([2, 3, 10]);
  expect([touches(changed, 4, 6), touches(changed, 4, 7), touches(changed, 3, 0)]).toEqual([false, true, false]);
});

it('cuts changed bytes out of the runs that would fold', () => {
  expect(unchangedRuns([{ start: 3, end: 20 }], changed)).toEqual([
    { start: 4, end: 10 },
    { start: 11, end: 20 },
  ]);
});
