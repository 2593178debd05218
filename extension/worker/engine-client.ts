import { Worker } from 'node:worker_threads';
import type { Method, Params, Result } from '../../engine/api/protocol';
import { Caller, type CallOptions, type ReplyMessage } from '../protocol/calls';

/** The extension's end of the worker. The worker starts on the first request, and again after a crash. */
export class EngineClient {
  private worker?: Worker;
  private readonly caller = new Caller((message) => (this.worker ??= this.start()).postMessage(message));

  constructor(private readonly script: string) {}

  /** Pages come packed and are only ever relayed. */
  request<M extends Exclude<Method, 'page'>>(method: M, params: Params<M>, options?: CallOptions): Promise<Result<M>> {
    return this.relay(method, params, options) as Promise<Result<M>>;
  }

  /** Passes a webview's request on, without looking at it or at its result. */
  relay(method: string, params: unknown, options?: CallOptions): Promise<unknown> {
    return this.caller.call(method, params, options);
  }

  dispose(): void {
    void this.worker?.terminate();
  }

  private start(): Worker {
    const worker = new Worker(this.script);
    let cause = 'it was shut down';
    worker.on('message', (message: ReplyMessage) => this.caller.receive(message));
    worker.on('error', (error) => (cause = error.message));
    worker.on('exit', () => {
      this.worker = undefined;
      this.caller.failAll({ kind: 'internal', message: `The engine stopped: ${cause}. Try again to restart it.` });
    });
    return worker;
  }
}
