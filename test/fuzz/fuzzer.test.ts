import { expect, it } from 'vitest';
import { fuzz } from './fuzzer';
import { gatherSpecimens } from './specimens';

it('meets no crash, hang or blow-up in a short run of the fuzzer', async () => {
  const specimens = await gatherSpecimens();
  const { failures, cases, requests, refused } = await fuzz(specimens, Array(52).keys());
  expect(failures).toEqual([]);
  expect(Object.keys(cases).sort()).toEqual([...new Set(specimens.map(({ kind }) => kind))].sort());
  // The damage must be noticed, yet leave enough of a file to get past its first check.
  expect(refused).toBeGreaterThan(0);
  expect(refused).toBeLessThan(requests / 2);
});
