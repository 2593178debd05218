import { copyFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { pageHeader } from '../../../engine/page/index/page-header';
import { layoutOf, treeIndexesOf } from '../../../engine/record/layout';
import { openTablespace } from '../../../engine/space/open';
import { BufferPool, diskFiles, FileSpace, Storage, WritableTree } from '../../../engine/storage';
import { call } from '../../support/engine';
import { Random } from '../../support/random';
import { describeWith } from '../../support/requirements';
import { startServer, type Server } from '../../support/servers';
import { tempDir } from '../../support/temp';
import { differences } from '../scratch/page-images';
import { definitionOf, Rows, valuesSql, type Values } from '../scratch/tables';

/** Opens a copy of a server's table for changing, with no log, as a rollback does. */
async function copyOf(server: Server, sql: string) {
  const definition = definitionOf(sql);
  const path = join(tempDir(), `${definition.name}.ibd`);
  await server.query(`FLUSH TABLES ${definition.name} FOR EXPORT`);
  for (const extension of ['ibd', 'frm'])
    copyFileSync(join(server.datadir, 'test', `${definition.name}.${extension}`), path.replace(/ibd$/, extension));
  await server.query('UNLOCK TABLES');
  const { format, spaceId, source } = openTablespace(path);
  source.close();
  const space = new FileSpace(spaceId, format, diskFiles.open(path));
  const storage = new Storage(new BufferPool({ capacity: 32 }));
  const trees = treeIndexesOf(definition).map((index, nth) => {
    const indexId = pageHeader.indexId.read(storage.pool.fetch(space, 3 + nth).bytes);
    return new WritableTree(storage, space, 3 + nth, indexId, layoutOf(definition, index, true));
  });
  const close = () => {
    storage.pool.flush();
    space.file.close();
  };
  return { path, close, rows: new Rows({ definition, space, trees }) };
}

describeWith(['mysql'], "changing a server's file", () => {
  it('splits, merges and recompresses a compressed table that the server then accepts', async () => {
    const random = new Random(8);
    const server = await startServer('mysql');
    const sql = 'CREATE TABLE t (id INT PRIMARY KEY, k VARCHAR(200), v TEXT, KEY (k)) KEY_BLOCK_SIZE=2';
    const text = (most: number) => random.bytes(random.int(0, most / 2)).toString('hex');
    const row = (id: number) => [`${id}`, text(200), text(random.chance(0.05) ? 12_000 : 600)];
    const model = new Map<number, Values>(Array.from({ length: 400 }, (_, i) => [2 * i, row(2 * i)]));
    await server.query(`${sql}; INSERT INTO t VALUES ${valuesSql([...model.values()])}`);

    const { path, close, rows } = await copyOf(server, sql);
    for (let step = 0; step < 1200; step++) {
      const id = random.int(0, 799);
      const old = model.get(id);
      if (old && (step > 700 || random.chance(0.3))) {
        rows.remove(old);
        model.delete(id);
      } else if (old) {
        model.set(id, old.with(2, row(id)[2]));
        rows.update(old, model.get(id)!, { rollback: true });
      } else if (step <= 700) {
        model.set(id, row(id));
        rows.insert(model.get(id)!);
      }
    }
    close();
    expect(call('verify', { file: { path }, threads: 1 }).findings).toEqual([]);

    await server.query('ALTER TABLE t DISCARD TABLESPACE');
    copyFileSync(path, join(server.datadir, 'test', 't.ibd'));
    await server.query('ALTER TABLE t IMPORT TABLESPACE');
    expect(await server.rows('CHECK TABLE t')).toEqual([['test.t', 'check', 'status', 'OK']]);
    expect(await server.rows('SELECT * FROM t')).toEqual([...model].sort(([a], [b]) => a - b).map(([, row]) => row));
    await server.kill();
  });

  it('grows past a group of 4 KiB pages as the server does', async () => {
    const random = new Random(9);
    const server = await startServer('mysql', { args: ['--innodb-page-size=4096'] });
    const sql = 'CREATE TABLE t (id INT PRIMARY KEY, v MEDIUMTEXT)';
    await server.query(sql);
    const { path, close, rows } = await copyOf(server, sql);
    const ids = random.shuffle(Array.from({ length: 1000 }, (_, id) => id));
    const sizes = ids.map((id) => (id % 2 ? 1500 : 36_000));
    await server.query(`INSERT INTO t VALUES ${ids.map((id, i) => `(${id}, REPEAT('v', ${sizes[i]}))`)}`);
    ids.forEach((id, i) => rows.insert([`${id}`, 'v'.repeat(sizes[i])]));
    expect(rows.table.space.pageCount).toBeGreaterThan(4096);
    close();
    await server.query('FLUSH TABLES t FOR EXPORT');
    expect(differences(path, join(server.datadir, 'test', 't.ibd'), rows.table)).toEqual([]);
    await server.kill();
  });
});
