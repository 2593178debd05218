import fc from 'fast-check';
import { expect, it } from 'vitest';
import type { Field } from '../../../engine/api/protocol';
import { lineIndexOf, linesOf, offsetRowsAway, outlineOf } from '../../../webview/bytes/hex-layout';

function fieldsOf(runs: [length: number, free: boolean][]): Field[] {
  let end = 0;
  return runs.map(([length, free]) => ({
    name: 'run',
    offset: (end += length) - length,
    length,
    role: free ? 'free' : 'value',
  }));
}

it('shows each byte once, or hides it in a fold of free bytes only', () => {
  const runs = fc.array(fc.tuple(fc.integer({ min: 1, max: 200 }), fc.boolean()), { minLength: 1, maxLength: 8 });
  const property = fc.property(runs, fc.constantFrom(8, 16), (given, perRow) => {
    const fields = fieldsOf(given);
    const free = given.flatMap(([length, isFree]) => Array(length).fill(isFree));
    const lines = linesOf(free.length, outlineOf(fields).free, perRow, []);
    return free.every((isFree, offset) => {
      const { start, fold } = lines[lineIndexOf(lines, offset)];
      return fold ? isFree && offset < fold.end : offset - start < perRow;
    });
  });
  fc.assert(property, { seed: 1 });
});

it('steps over a closed fold, and into an open one', () => {
  const { free } = outlineOf(
    fieldsOf([
      [20, false],
      [1000, true],
      [4, false],
    ]),
  );
  expect(offsetRowsAway(linesOf(1024, free, 16, []), 19, 1, 16)).toBe(1011);
  expect(offsetRowsAway(linesOf(1024, free, 16, [32]), 19, 1, 16)).toBe(35);
});
