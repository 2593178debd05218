import { setImmediate as nextTurn } from 'node:timers/promises';
import type { Job } from '../../engine/api/protocol';
import { CallError, CANCELLED, type CallOptions } from '../protocol/calls';

const SLICE_MS = 8;
const PROGRESS_MS = 100;

/** Runs a job a slice at a time. Between slices the event loop turns, so other requests and cancellation get in. */
export async function runInSlices<Result>(job: Job<Result>, { signal, onProgress }: CallOptions): Promise<Result> {
  let sliceStart = performance.now();
  let lastReport = sliceStart;
  for (;;) {
    const step = job.next();
    if (step.done) return step.value;
    const now = performance.now();
    if (now - sliceStart < SLICE_MS) continue;
    if (now - lastReport >= PROGRESS_MS) {
      lastReport = now;
      onProgress?.(step.value);
    }
    await nextTurn();
    if (signal?.aborted) {
      job.return(undefined as Result);
      throw new CallError(CANCELLED);
    }
    sliceStart = performance.now();
  }
}
