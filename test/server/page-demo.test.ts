import { join } from 'node:path';
import { afterAll, beforeAll, expect, it } from 'vitest';
import { leaves, type Field } from '../../engine/bytes/field';
import { cliJson } from '../support/cli';
import { createPageDemo, insertPageDemo } from '../support/page-demo';
import { describeWith } from '../support/requirements';
import { startServer, type Server } from '../support/servers';

/** Page 3 as `page --json` reports it, in the terms of the textbook's figures. */
async function readRootPage(server: Server) {
  await server.flush();
  const { fields } = cliJson<{ fields: Field[] }>('page', join(server.datadir, 'test', 'page_demo.ibd'), '3');
  const all = [...leaves(fields)];
  const named = (name: string) => all.filter((field) => field.name === name);
  const values = (name: string) => named(name).map((field) => Number(field.value));
  return {
    header: Object.fromEntries(all.map(({ name, value }) => [name, Number(value)])),
    // In heap order: infimum, supremum, then the user's records. A record starts where its header ends.
    origins: named('next_record').map(({ offset, length }) => offset + length),
    next: values('next_record'),
    heapNumbers: values('heap_no'),
    owned: values('n_owned'),
    deleted: values('deleted_flag'),
    keys: values('c1'),
    texts: named('c3').map(({ value }) => value),
    // The directory grows from the end of the page.
    slots: values('slot').reverse(),
  };
}

const fourRows = {
  header: { PAGE_N_RECS: 4, PAGE_HEAP_TOP: 248, PAGE_FREE: 0, PAGE_GARBAGE: 0 },
  origins: [99, 112, 127, 159, 191, 223],
  next: [28, 0, 32, 32, 32, -111],
  heapNumbers: [0, 1, 2, 3, 4, 5],
  owned: [1, 5, 0, 0, 0, 0],
  deleted: [0, 0, 0, 0, 0, 0],
  keys: [1, 2, 3, 4],
  texts: ['aaaa', 'bbbb', 'cccc', 'dddd'],
  slots: [99, 112],
};

describeWith(['mysql'], 'page_demo, state by state', () => {
  let server: Server;
  const states: Record<string, Awaited<ReturnType<typeof readRootPage>>> = {};

  beforeAll(async () => {
    server = await startServer('mysql');
    await server.query(`${createPageDemo}; ${insertPageDemo(1, 4)}`);
    states.inserted = await readRootPage(server);

    const reader = await server.connect();
    await reader.query('START TRANSACTION WITH CONSISTENT SNAPSHOT');
    await server.query('DELETE FROM page_demo WHERE c1 = 2');
    states.marked = await readRootPage(server);

    await reader.query('COMMIT');
    await server.waitForPurge();
    states.purged = await readRootPage(server);

    await server.query(insertPageDemo(2, 2));
    states.insertedAgain = await readRootPage(server);

    await server.query(insertPageDemo(5, 16));
    states.sixteenRows = await readRootPage(server);
  });
  afterAll(() => server.kill());

  it('links four rows between infimum and supremum', () => {
    expect(states.inserted).toMatchObject(fourRows);
  });

  it('keeps a delete-marked row linked and counted', () => {
    expect(states.marked).toMatchObject({ ...fourRows, deleted: [0, 0, 0, 1, 0, 0] });
  });

  it('moves a purged row to the garbage list', () => {
    expect(states.purged).toMatchObject({
      header: { PAGE_N_RECS: 3, PAGE_FREE: 159, PAGE_GARBAGE: 32 },
      origins: fourRows.origins,
      next: [28, 0, 64, 0, 32, -111],
      owned: [1, 4, 0, 0, 0, 0],
    });
  });

  it('reuses its room when it is inserted again', () => {
    expect(states.insertedAgain).toMatchObject(fourRows);
  });

  it('splits sixteen rows into directory groups', () => {
    const { slots, origins, owned, keys } = states.sixteenRows;
    expect(slots).toEqual([99, 223, 351, 479, 112]);
    expect(slots.map((slot) => owned[origins.indexOf(slot)])).toEqual([1, 4, 4, 4, 5]);
    expect(slots.slice(1, -1).map((slot) => keys[origins.slice(2).indexOf(slot)])).toEqual([4, 8, 12]);
  });
});
