import { measureCli, race, type Comparison } from './measurement';
import { bigTable, smallTable } from './tables';

/** Opening must cost the same at any size. */
export async function open(): Promise<Comparison[]> {
  const [big, small] = [await bigTable(), await smallTable()];
  const comparisons = [];
  for (const [command, ...args] of [['info'], ['page', '3']]) {
    const contenders = [big, small].map(
      ({ file }) =>
        () =>
          measureCli(command, file, ...args, '--json'),
    );
    const [ours, peer] = await race(9, ...contenders);
    comparisons.push({ job: `${command}, 1 GB`, ours, peer: { name: 'the same, 100 KB', ...peer } });
  }
  return comparisons;
}
