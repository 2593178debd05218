/** A thread that helps with one job and then ends. It is built as dist/batch-worker.js. */
import { workerData } from 'node:worker_threads';
import { OpenFile } from '../open-file';
import type { HelperData } from './index';
import { helpWith } from './shared-batches';
import { attemptOf, runnerFor } from './tasks';

const { ref, task, memory } = workerData as HelperData;
const file = new OpenFile(ref);
helpWith(memory, attemptOf(runnerFor(file, task)));
file.close();
