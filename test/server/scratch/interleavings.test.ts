import { afterAll, beforeAll, expect, it } from 'vitest';
import { Random } from '../../support/random';
import { describeWith } from '../../support/requirements';
import { openScratch, type TestScratch } from '../../support/scratch';
import type { Server } from '../../support/servers';
import { ourStep, ServerConnections, startJudge, type Step } from './twins';

const SEED = Number(process.env.INNODB_SEED ?? 1);
const ROUNDS = process.env.INNODB_SEED ? 40 : 6;
const STEPS = 60;
const LEVELS = ['READ UNCOMMITTED', 'READ COMMITTED', 'REPEATABLE READ', 'SERIALIZABLE'];
const NAMES = ['a', 'b', 'c'];

const TABLE =
  '(id INT PRIMARY KEY, k INT NOT NULL, u INT, v INT NOT NULL, pad VARCHAR(9), KEY k (k), UNIQUE KEY u (u))';

/** The index is forced and no range is covered by it, so that the locks do not hang on the optimizer's statistics. */
function randomStatement(random: Random, table: string): string {
  const number = () => random.int(1, 16);
  const column = random.pick(['id', 'id', 'k', 'u']);
  const source = `${table} FORCE INDEX (${column === 'id' ? 'PRIMARY' : column})`;
  const low = number();
  const range = random.pick([`= ${low}`, `= ${low}`, `BETWEEN ${low} AND ${low + 3}`, `> ${low}`, `< ${low}`]);
  const where = `WHERE ${column} ${range}${random.chance(0.25) ? ' AND v % 2 = 0' : ''}`;
  const pad = () => `REPEAT('x', ${random.int(0, 2)})`;
  const row = () => `(${number()}, ${number()}, ${random.chance(0.2) ? 'NULL' : number()}, ${number()}, ${pad()})`;
  const lock = random.pick(['FOR UPDATE', 'LOCK IN SHARE MODE']);
  const change = random.pick(['v = v + 1', `pad = ${pad()}`, `k = ${number()}`, `u = ${number()}`, `id = ${number()}`]);
  return random.pick([
    `SELECT * FROM ${source} ${where}`,
    `SELECT * FROM ${table}`,
    `SELECT * FROM ${source} ${where} ${lock}`,
    `SELECT id FROM ${source} WHERE ${column} = ${low} ${lock}`,
    `INSERT INTO ${table} VALUES ${row()}`,
    `INSERT INTO ${table} VALUES ${row()}, ${row()}`,
    random.pick([
      `REPLACE INTO ${table} VALUES ${row()}`,
      `INSERT INTO ${table} VALUES ${row()} ON DUPLICATE KEY UPDATE v = v + 1`,
    ]),
    `UPDATE ${source} SET ${change} ${where}`,
    `UPDATE ${source} SET ${change} ${where}`,
    `UPDATE ${table} SET v = v + 1 WHERE v = ${number()}`,
    `DELETE FROM ${table} WHERE ${random.pick(['id', 'u'])} = ${low}`,
    random.pick(['COMMIT', 'ROLLBACK', 'COMMIT', 'ROLLBACK', 'SAVEPOINT s', 'ROLLBACK TO s']),
    random.pick(['COMMIT', 'ROLLBACK']),
  ]);
}

describeWith(['mysql'], 'three connections at once behave as on MySQL 5.7', () => {
  let server: Server;
  let tableCount = 0;

  beforeAll(async () => {
    server = await startJudge();
    // Purge would change which records there are to lock, at a time of its own.
    await (await server.connect()).query('START TRANSACTION WITH CONSISTENT SNAPSHOT');
  });
  afterAll(() => server.kill());

  /** Gives all the steps. */
  async function playRound(scratch: TestScratch, random: Random, level: string): Promise<Step[]> {
    const table = `t${++tableCount}`;
    const theirs = await new ServerConnections(server).open(NAMES);
    const script: string[] = [];
    const steps: Step[] = [];
    /** False once a race has been met: statements that are freed together run on a server in no set order. */
    async function both(name: string, sql: string): Promise<boolean> {
      script.push(`-- @connection ${name}\n${sql};`);
      const waits = () => NAMES.map((each) => scratch.connections.get(each)?.transaction?.holdings.awaited?.wait);
      const before = waits().filter(Boolean);
      const [ours, expected] = [ourStep(scratch, name, sql), await theirs.step(name, sql)];
      const raced = before.filter((wait) => !waits().includes(wait)).length > 1;
      if (raced && JSON.stringify(Object.entries(ours).sort()) !== JSON.stringify(Object.entries(expected).sort()))
        return false;
      expect(ours, script.join('\n')).toEqual(expected);
      steps.push(expected);
      return !raced;
    }
    const rows = [2, 4, 6, 9, 12, 14].map(
      (id) => `(${id}, ${random.int(1, 16)}, ${17 - id}, ${random.int(1, 16)}, '')`,
    );
    await both('a', `CREATE TABLE ${table} ${TABLE}`);
    await both('a', `INSERT INTO ${table} VALUES ${rows}`);
    for (const name of NAMES) {
      await both(name, `SET SESSION TRANSACTION ISOLATION LEVEL ${level}`);
      await both(name, 'SET autocommit = 0');
    }
    for (let step = 0; step < STEPS; step++) {
      const name = random.pick(NAMES.filter((each) => !theirs.pending.has(each)));
      if (!(await both(name, randomStatement(random, table)))) break;
    }
    theirs.close();
    for (const name of NAMES) for (const sql of ['ROLLBACK', 'SET autocommit = 1']) scratch.run(sql, name);
    return steps;
  }

  it.each(LEVELS)('%s', async (level) => {
    const scratch = openScratch();
    scratch.succeed('START TRANSACTION WITH CONSISTENT SNAPSHOT', 'snapshot');
    const random = new Random(SEED * LEVELS.length + LEVELS.indexOf(level));
    const endings = [];
    for (let round = 0; round < ROUNDS; round++)
      endings.push(...(await playRound(scratch, random, level)).flatMap((step) => Object.values(step)));
    const waits = endings.filter((ending) => 'waiting' in ending).length;
    const deadlocks = endings.filter((ending) => 'error' in ending && ending.error === 1213).length;
    if (process.env.INNODB_SEED)
      console.log(`${level}: ${endings.length} endings, ${waits} waits, ${deadlocks} deadlocks`);
    expect(waits).toBeGreaterThan(0);
    scratch.succeed('COMMIT', 'snapshot');
    expect(scratch.purgeAll().remaining).toBe(0);
  });
});
