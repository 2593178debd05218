/** The thread that hosts the engine, so that the extension host never decodes and never blocks. */
import { parentPort } from 'node:worker_threads';
import { deflateSync } from 'node:zlib';
import { Engine, failureOf } from '../../engine/api';
import type { Method, PageView, Params, RedoReplayStep } from '../../engine/api/protocol';
import { Responder, type CallMessage } from '../protocol/calls';
import { packPage, stepAsLayers } from '../protocol/packed-page';
import { runInSlices } from './time-slices';

const engine = new Engine();

const deflate = (data: string | Uint16Array | Uint32Array): Uint8Array => deflateSync(data, { level: 1 });

const responder = new Responder(
  (message) => parentPort?.postMessage(message),
  async (method, params, options) => {
    const result = await runInSlices(engine.run(method as Method, params as Params<Method>), options);
    if (method === 'redoReplay') return packPage(stepAsLayers(result as RedoReplayStep), deflate);
    return method === 'page' ? packPage(result as PageView, deflate) : result;
  },
  failureOf,
);

parentPort?.on('message', (message: CallMessage) => responder.receive(message));
