import { expect, it } from 'vitest';
import type { Job } from '../../../engine/api/protocol';
import { Caller, CallError, Responder, type Handler } from '../../../extension/protocol/calls';
import { runInSlices } from '../../../extension/worker/time-slices';

/** A caller and its responder, joined by a channel that clones and delays as a real one does. */
function connect(handle: Handler): Caller {
  const caller: Caller = new Caller((message) => setImmediate(() => responder.receive(structuredClone(message))));
  const responder = new Responder((message) => setImmediate(() => caller.receive(structuredClone(message))), handle);
  return caller;
}

/** As from the webview through the extension to the worker. */
function connectTwice(handle: Handler): Caller {
  const inner = connect(handle);
  return connect((method, params, options) => inner.call(method, params, options));
}

it('carries results and failures over two hops', async () => {
  const caller = connectTwice(async (method, params) => {
    if (method === 'echo') return params;
    throw new CallError({ kind: 'key', message: 'No key.' });
  });
  expect(await Promise.all([caller.call('echo', 1), caller.call('echo', 2)])).toEqual([1, 2]);
  await expect(caller.call('other', null)).rejects.toMatchObject({ failure: { kind: 'key', message: 'No key.' } });
});

it('serves a short request during an endless job, reports its progress, and cleans up before a cancel returns', async () => {
  let cleanedUp = false;
  function* endless(): Job<never> {
    try {
      for (let done = 0; ; done++) yield { done, total: Infinity };
    } finally {
      cleanedUp = true;
    }
  }
  const caller = connectTwice(async (method, _, options) =>
    method === 'long' ? runInSlices(endless(), options) : 'done',
  );
  const controller = new AbortController();
  let long!: Promise<unknown>;
  await new Promise((onProgress) => (long = caller.call('long', null, { signal: controller.signal, onProgress })));
  expect(await caller.call('short', null)).toBe('done');
  expect(cleanedUp).toBe(false);
  controller.abort();
  await expect(long).rejects.toMatchObject({ failure: { kind: 'cancelled' } });
  expect(cleanedUp).toBe(true);
});
