import { existsSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { Worker } from 'node:worker_threads';
import type { Sink } from '../../analysis/export/output';
import type { Report } from '../../bytes/finding';
import type { Job } from '../../bytes/job';
import type { OpenFile } from '../open-file';
import type { FileRef } from '../protocol';
import { awaitHelper, batchMemory, deliverBatches, type BatchMemory } from './shared-batches';
import { attemptOf, runnerFor, type Task } from './tasks';

/** Starting a thread takes as long as reading this much. */
const SHARED_FROM_BYTES = 128 * 2 ** 20;
/** Each thread has a heap of its own, and more than this would not stay within the memory that we promise. */
const MOST_THREADS = 3;
/** A batch is about a megabyte of pages, and its text is seldom more than twice that. */
const SLOT_BYTES = 3 * 2 ** 20;

export interface HelperData {
  ref: FileRef;
  task: Task;
  memory: BatchMemory;
}

export interface Batches {
  task: Task;
  count: number;
  /** By default one for a small file, else one for each core. */
  threads?: number;
  sink?: Sink;
  report: Report;
}

/** Runs a task's batches in order, with the help of other threads where that pays. */
export function* runBatches(file: OpenFile, { task, count, threads: asked, sink, report }: Batches): Job<void> {
  const run = runnerFor(file, task);
  const script = join(__dirname, 'batch-worker.js');
  const threads = Math.min(MOST_THREADS, asked ?? (file.source.size < SHARED_FROM_BYTES ? 1 : availableParallelism()));
  const write = sink ?? ((): void => undefined);
  if (threads < 2 || file.source.overlaid || !existsSync(script)) {
    for (let batch = 0; batch < count; batch++) {
      for (const steps = run(batch, write, report); !steps.next().done;) yield { done: batch, total: count };
    }
    return;
  }
  const memory = batchMemory(count, sink ? SLOT_BYTES : 0);
  const workerData: HelperData = { ref: file.ref, task, memory };
  for (let started = 1; started < threads; started++) {
    // A helper that fails is only missed: its batches are done here.
    new Worker(script, { workerData, resourceLimits: { maxYoungGenerationSizeMb: 8 } })
      .on('error', () => undefined)
      .unref();
  }
  if (asked !== undefined) awaitHelper(memory);
  yield* deliverBatches(memory, {
    attempt: attemptOf(run),
    deliver: (_, output) => write(output),
    redo: (batch) => run(batch, write, report),
  });
}
