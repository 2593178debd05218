/**
 * Calls with a reply, progress and cancellation, over any channel that carries messages. The same
 * two classes join the webview to the extension and the extension to the worker.
 */
import type { Failure, Progress } from '../../engine/api/protocol';

export type CallMessage =
  { type: 'call'; id: number; method: string; params: unknown } | { type: 'cancel'; id: number };

export type ReplyMessage =
  | { type: 'result'; id: number; result: unknown }
  | { type: 'failure'; id: number; failure: Failure }
  | { type: 'progress'; id: number; progress: Progress };

export interface CallOptions {
  signal?: AbortSignal;
  onProgress?: (progress: Progress) => void;
}

export class CallError extends Error {
  constructor(readonly failure: Failure) {
    super(failure.message);
    this.name = 'CallError';
  }
}

export const CANCELLED: Failure = { kind: 'cancelled', message: 'Cancelled.' };

export function asFailure(error: unknown): Failure {
  if (error instanceof CallError) return error.failure;
  return { kind: 'internal', message: error instanceof Error ? error.message : String(error) };
}

interface Pending extends CallOptions {
  resolve(result: unknown): void;
  reject(error: CallError): void;
}

export class Caller {
  private readonly pending = new Map<number, Pending>();
  /** A reloaded webview must not take a late reply to its former self for its own. */
  private nextId = Date.now();

  constructor(private readonly post: (message: CallMessage) => void) {}

  /** A cancelled call rejects once the other side has stopped and cleaned up. */
  call(method: string, params: unknown, options: CallOptions = {}): Promise<unknown> {
    if (options.signal?.aborted) return Promise.reject(new CallError(CANCELLED));
    const id = this.nextId++;
    const cancel = (): void => this.post({ type: 'cancel', id });
    options.signal?.addEventListener('abort', cancel);
    return new Promise((resolve, reject) => {
      this.pending.set(id, { ...options, resolve, reject });
      this.post({ type: 'call', id, method, params });
    }).finally(() => {
      this.pending.delete(id);
      options.signal?.removeEventListener('abort', cancel);
    });
  }

  receive(message: ReplyMessage): void {
    const pending = this.pending.get(message.id);
    if (message.type === 'progress') pending?.onProgress?.(message.progress);
    else if (message.type === 'result') pending?.resolve(message.result);
    else pending?.reject(new CallError(message.failure));
  }

  /** For when the other side is gone. */
  failAll(failure: Failure): void {
    for (const pending of this.pending.values()) pending.reject(new CallError(failure));
  }
}

export type Handler = (method: string, params: unknown, options: Required<CallOptions>) => Promise<unknown>;

export class Responder {
  private readonly running = new Map<number, AbortController>();

  constructor(
    private readonly post: (message: ReplyMessage) => void,
    private readonly handle: Handler,
    private readonly failureOf: (error: unknown) => Failure = asFailure,
  ) {}

  receive(message: CallMessage): void {
    if (message.type === 'cancel') this.running.get(message.id)?.abort();
    else void this.answer(message.id, message.method, message.params);
  }

  cancelAll(): void {
    for (const controller of this.running.values()) controller.abort();
  }

  private async answer(id: number, method: string, params: unknown): Promise<void> {
    const controller = new AbortController();
    const { signal } = controller;
    this.running.set(id, controller);
    try {
      const onProgress = (progress: Progress): void => this.post({ type: 'progress', id, progress });
      this.post({ type: 'result', id, result: await this.handle(method, params, { signal, onProgress }) });
    } catch (error) {
      this.post({ type: 'failure', id, failure: signal.aborted ? CANCELLED : this.failureOf(error) });
    } finally {
      this.running.delete(id);
    }
  }
}
