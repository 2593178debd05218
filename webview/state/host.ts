/** The webview's line to the extension. */
import type { Method, Result } from '../../engine/api/protocol';
import { Caller, type CallOptions } from '../../extension/protocol/calls';
import type { FromWebview, OwnParams, ToWebview } from '../../extension/protocol/messages';
import { unpackPage, unpackStep, type PackedPage } from '../../extension/protocol/packed-page';

declare function acquireVsCodeApi(): {
  postMessage(message: FromWebview): void;
  getState(): unknown;
  setState(state: unknown): void;
};

export const host = acquireVsCodeApi();

export const caller = new Caller((message) => host.postMessage(message));

/** Asks the engine about this editor's file. Rejects with a CallError. */
export async function request<M extends Method>(
  method: M,
  params: OwnParams<M>,
  options?: CallOptions,
): Promise<Result<M>> {
  const result = await caller.call(method, params, options);
  if (method === 'redoReplay') return (await unpackStep(result as PackedPage)) as Result<M>;
  return (method === 'page' ? await unpackPage(result as PackedPage) : result) as Result<M>;
}

export function runCommand(command: `innodb.${string}`, args?: object): void {
  host.postMessage({ type: 'command', command, args });
}

export function connect(receive: (message: Extract<ToWebview, { type: 'setup' | 'action' }>) => void): void {
  window.addEventListener('message', ({ data }: MessageEvent<ToWebview>) => {
    if (data.type === 'setup' || data.type === 'action') receive(data);
    else caller.receive(data);
  });
  host.postMessage({ type: 'ready' });
}
