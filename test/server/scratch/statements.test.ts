import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, it } from 'vitest';
import { scriptParts } from '../../../engine/scratch';
import { describeWith } from '../../support/requirements';
import { openScratch } from '../../support/scratch';
import type { Server } from '../../support/servers';
import { ourStep, ServerConnections, startJudge } from './twins';

const folder = join(__dirname, 'scripts');

describeWith(['mysql'], 'each statement of a script ends as on MySQL 5.7', () => {
  let server: Server;
  beforeAll(async () => {
    server = await startJudge();
    await (await server.connect()).query('START TRANSACTION WITH CONSISTENT SNAPSHOT');
  });
  afterAll(() => server.kill());

  it.each(readdirSync(folder))('%s', async (name) => {
    await server.query('DROP DATABASE test; CREATE DATABASE test; USE test');
    const parts = scriptParts(readFileSync(join(folder, name), 'utf8'));
    const ours = openScratch();
    const theirs = await new ServerConnections(server).open(parts.map(({ connection }) => connection));
    for (const part of parts) {
      if (part.kind !== 'statement') continue;
      const { connection, sql, line } = part;
      expect.soft(ourStep(ours, connection, sql), `line ${line}: ${sql}`).toEqual(await theirs.step(connection, sql));
    }
    theirs.close();
  });
});
