/** The jobs that can be shared. A task is plain data, from which any thread makes the same attempt. */
import { writeRows, type WriteOptions } from '../../analysis/export';
import type { Sink } from '../../analysis/export/output';
import { liveRows } from '../../analysis/row-scan';
import { CheckedPages } from '../../analysis/verify/checked-pages';
import type { Report } from '../../bytes/finding';
import { finish, type Job } from '../../bytes/job';
import { BTree } from '../../space/btree';
import { RowReader } from '../../space/row';
import { chunkReader } from '../../space/sweep';
import type { OpenFile } from '../open-file';
import type { Attempt } from './shared-batches';

export interface RowsTask {
  kind: 'rows';
  index?: string;
  options: WriteOptions;
  /** The leaves in key order. */
  leaves: Uint32Array;
  leavesPerBatch: number;
  /** How many rows each batch wrote; in shared memory. */
  rows: Uint32Array;
}

/** A batch is a chunk of the file. */
export interface ChecksumsTask {
  kind: 'checksums';
}

export type Task = RowsTask | ChecksumsTask;

/** Does one batch. */
export type BatchRunner = (batch: number, sink: Sink, report: Report) => Job<void>;

function rowsRunner(file: OpenFile, task: RowsTask): BatchRunner {
  const { rootPage, indexId, layout } = file.tree(task.index);
  const tree = new BTree(file.space, rootPage, indexId, layout, true);
  const row = new RowReader(file.space, tree.layout);
  return function* (batch, sink, report) {
    const leaves = task.leaves.subarray(batch * task.leavesPerBatch, (batch + 1) * task.leavesPerBatch);
    task.rows[batch] = yield* writeRows(
      liveRows(tree, report, leaves),
      row,
      { ...task.options, header: false },
      sink,
      report,
    );
  };
}

function checksumsRunner({ space }: OpenFile): BatchRunner {
  const read = chunkReader(space);
  let current: Report;
  const checked = new CheckedPages(space, (finding) => current(finding));
  return function* (batch, _sink, report) {
    current = report;
    const { firstPage, pages } = read(batch);
    pages.forEach((stored, nth) => checked.checkAgain(firstPage + nth, stored));
    yield { done: firstPage, total: space.pageCount };
  };
}

export const runnerFor = (file: OpenFile, task: Task): BatchRunner =>
  task.kind === 'rows' ? rowsRunner(file, task) : checksumsRunner(file);

/** A batch with a finding is left to the plain path, which reports it in its turn. */
export function attemptOf(run: BatchRunner): Attempt {
  return (batch, sink) => {
    let sound = true;
    finish(run(batch, sink, () => (sound = false)));
    return sound;
  };
}
