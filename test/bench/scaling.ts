import { devNull } from 'node:os';
import { measureCli, race, type Comparison } from './measurement';
import { bigTable, tenthTable } from './tables';

const JOBS = {
  verify: ['verify'],
  rows: ['rows', '--format', 'tsv', '--out', devNull],
  salvage: ['rows', '--salvage', '--format', 'tsv', '--out', devNull],
  stats: ['stats'],
};

/** Ten times the file should take about ten times as long, in about the same memory. */
export async function scaling(): Promise<Comparison[]> {
  const tables = [await bigTable(), await tenthTable()];
  const comparisons: Comparison[] = [];
  for (const [job, args] of Object.entries(JOBS)) {
    const [ours, peer] = await race(
      1,
      ...tables.map(
        ({ file }) =>
          () =>
            measureCli(...args, file),
      ),
    );
    comparisons.push({
      job: `${job}, 1 GB`,
      ours,
      peer: { name: `the same, 100 MB, ${peer.peakMegabytes?.toFixed(0)} MB peak`, ...peer },
    });
  }
  return comparisons;
}
