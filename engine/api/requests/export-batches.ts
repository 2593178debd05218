/** The export of a whole index in a format whose rows do not depend on each other, which threads can share. */
import { writeRows } from '../../analysis/export';
import type { Sink } from '../../analysis/export/output';
import type { Report } from '../../bytes/finding';
import type { Job } from '../../bytes/job';
import type { RowReader } from '../../space/row';
import { runBatches } from '../batches';
import type { RowsTask } from '../batches/tasks';
import type { OpenFile } from '../open-file';
import type { ExportOptions } from '../protocol';

const BATCH_BYTES = 2 ** 20;

export const isShareable = ({ format, salvage, deleted, view }: ExportOptions): boolean =>
  ['tsv', 'jsonl', 'csv'].includes(format) && !salvage && !deleted && !view;

export function* writeInBatches(
  file: OpenFile,
  row: RowReader,
  asked: ExportOptions,
  sink: Sink,
  report: Report,
): Job<number> {
  const { format, index, hidden, locate, rawCsv, threads } = asked;
  const options = { format, hidden, locate, rawCsv, pages: 0 };
  const numbers: number[] = [];
  for (const pageNo of file.tree(index).leafNumbers(report)) {
    if (numbers.push(pageNo) % 4096 === 0) yield { done: 0, total: 1 };
  }
  const leavesPerBatch = BATCH_BYTES / file.space.format.pageSize;
  const count = Math.ceil(numbers.length / leavesPerBatch);
  const rows = new Uint32Array(new SharedArrayBuffer(4 * count));
  const task: RowsTask = { kind: 'rows', index, options, leaves: Uint32Array.from(numbers), leavesPerBatch, rows };
  // With no rows, this writes just the header.
  yield* writeRows([], row, options, sink, report);
  yield* runBatches(file, { task, count, threads, sink, report });
  return rows.reduce((sum, batchRows) => sum + batchRows, 0);
}
