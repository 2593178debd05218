import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it, onTestFinished } from 'vitest';
import { EngineClient } from '../../../extension/worker/engine-client';
import { tempDir } from '../../support/temp';

it('fails the calls of a worker that dies, and starts another for the next call', async () => {
  const script = join(tempDir('worker'), 'worker.cjs');
  writeFileSync(
    script,
    `const { parentPort } = require('node:worker_threads');
    parentPort.on('message', ({ id, method }) => {
      if (method === 'die') throw new Error('out of luck');
      parentPort.postMessage({ type: 'result', id, result: 'alive' });
    });`,
  );
  const client = new EngineClient(script);
  onTestFinished(() => client.dispose());
  await expect(client.relay('die', null)).rejects.toThrow('The engine stopped: out of luck.');
  expect(await client.relay('ping', null)).toBe('alive');
});
