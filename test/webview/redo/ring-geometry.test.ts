import { expect, it } from 'vitest';
import { arcsOf, fractionOf, lsnAtFraction, placeOfLsn, spread } from '../../../webview/redo/ring-geometry';

const run = (firstBlock: number, blocks: number, lsn: number) => ({
  firstBlock,
  blocks,
  lsn: String(lsn),
  end: String(lsn + 512 * blocks),
});

/** Two files of four blocks of records each. The log has gone round, and over the first block again. */
const files = [
  { path: 'a', blocks: 8, runs: [run(4, 1, 12288), run(5, 3, 8704)] },
  { path: 'b', blocks: 8, runs: [run(4, 4, 10240)] },
];

it('places an LSN in its file and block', () => {
  expect(placeOfLsn(files, '10240')).toMatchObject({ file: 'b', block: 4, offset: 0 });
  expect(placeOfLsn(files, '12300')).toMatchObject({ file: 'a', block: 4, offset: 12 });
  expect([placeOfLsn(files, '8703'), placeOfLsn(files, '12801')]).toEqual([undefined, undefined]);
});

it('goes between LSNs and the ring, also for log that is not written yet', () => {
  expect([8704, 10240, 12288, 13312].map((lsn) => fractionOf(files, lsn))).toEqual([1 / 8, 1 / 2, 0, 1 / 4]);
  expect([0, 1 / 8, 3 / 4].map((fraction) => lsnAtFraction(files, fraction))).toEqual([12288, 8704, 11264]);
  expect(arcsOf(files, 11264, 12544)).toEqual([
    { from: 3 / 4, to: 1 },
    { from: 0, to: 1 / 16 },
  ]);
});

it('moves labels apart, across the top too', () => {
  expect(spread([0, 0.5, 0.5, 0.9375], 0.125).map((at) => at % 1)).toEqual([0.0625, 0.5, 0.625, 0.9375]);
});
