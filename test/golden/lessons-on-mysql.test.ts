/** A real server runs each lesson beside us. Its results, its plans and its pages are the judge of the lesson's text. */
import { basename } from 'node:path';
import { afterAll, beforeAll, expect, it, onTestFinished } from 'vitest';
import { Engine, type LessonStep, type PlanNode, type ScriptPart, type StatementOutcome } from '../../engine/api';
import { endingOf, ServerConnections, type Step } from '../server/scratch/twins';
import { describeWith } from '../support/requirements';
import type { Row } from '../support/rows';
import { startServer, type Connection, type Server } from '../support/servers';
import { CLAIMS } from './claims';
import { expectClaim, LessonRun, LESSONS } from './lesson-run';
import { flattened, Scene } from './scene';

const ARGS = [
  '--innodb-purge-threads=1',
  '--innodb-purge-rseg-truncate-frequency=1',
  '--innodb-change-buffering=none',
  '--innodb-stats-persistent=1',
  '--innodb-stats-auto-recalc=0',
];

/** What the lessons' texts take from the plan of a SELECT. A lesson's own EXPLAIN is compared whole. */
const QUOTED_COLUMNS = ['id', 'select_type', 'table', 'type', 'key', 'rows', 'Extra'];

/** The server, with a snapshot that keeps purge away until a lesson asks for it. */
class Judge {
  server!: Server;
  connections!: ServerConnections;
  private purgeGuard!: Connection;

  async start(datadir?: string) {
    this.server = await startServer('mysql', { datadir, args: ARGS, initialize: !datadir });
    this.purgeGuard = await this.server.connect();
    await this.purgeGuard.query('START TRANSACTION WITH CONSISTENT SNAPSHOT');
  }

  async connect(names: string[]) {
    this.connections?.close();
    this.connections = new ServerConnections(this.server);
    await this.connections.open(names);
  }

  async reset() {
    this.connections?.close();
    await this.server.query(
      `SET GLOBAL innodb_change_buffering = 'none'; DROP DATABASE test; CREATE DATABASE test; USE test`,
    );
  }

  async purge() {
    await this.purgeGuard.query('COMMIT');
    await this.server.waitForPurge();
    await this.purgeGuard.query('START TRANSACTION WITH CONSISTENT SNAPSHOT');
  }

  async crash() {
    await this.server.kill();
    await this.start(this.server.datadir);
  }

  /** An export writes a table at once, but must wait for the transactions that use it. */
  async write(files: string[], hasTransactions: boolean) {
    if (hasTransactions || files.includes('ibdata1')) return this.server.flush();
    const tables = files.map((file) => basename(file, '.ibd'));
    await this.server.query(`FLUSH TABLES ${tables.join()} FOR EXPORT; UNLOCK TABLES`);
  }
}

const byConnection = (outcomes: StatementOutcome[]): Step =>
  Object.fromEntries(outcomes.map((outcome) => [outcome.connection, endingOf(outcome)]));

async function compare(
  judge: Judge,
  part: ScriptPart & { kind: 'statement' },
  outcomes: StatementOutcome[],
  withPlan: boolean,
) {
  const { connection, sql, line } = part;
  expect.soft(byConnection(outcomes), `line ${line}: ${sql}`).toEqual(await judge.connections.step(connection, sql));
  const [ours] = outcomes;
  if (!withPlan || !sql.startsWith('SELECT') || !('rows' in ours)) return;
  const { columns, rows } = ours.plan!.explain;
  const theirs = (await judge.connections.step(connection, `EXPLAIN ${sql}`))[connection] as { rows: Row[] };
  // A server says "Using where" of the table that looks into a materialised one, and we do not.
  const names = QUOTED_COLUMNS.filter((name) => name !== 'Extra' || !theirs.rows.flat().includes('MATERIALIZED'));
  const quoted = (plan: Row[]) => plan.map((row) => names.map((name) => row[columns.indexOf(name)]).join(' | '));
  const values = rows.map((row) => row.map(({ value }) => value));
  expect.soft(quoted(values), `line ${line}: EXPLAIN ${sql}`).toEqual(quoted(theirs.rows));
  if (values.every((row) => row[columns.indexOf('type')] === 'ALL') && values.length > 1)
    await compareScans(
      judge,
      part,
      flattened(ours.plan!.root).filter(({ table }) => table),
    );
}

/** A server counts each row of a full scan, and its end. */
async function compareScans(
  judge: Judge,
  { connection, sql }: { connection: string; sql: string },
  tables: PlanNode[],
) {
  const step = (text: string) => judge.connections.step(connection, text);
  for (const text of ['FLUSH STATUS', sql]) await step(text);
  const scanned = tables.reduce((sum, { actual }) => sum + actual!.rowsRead + actual!.loops, 0);
  const status = await step("SHOW SESSION STATUS LIKE 'Handler_read_rnd_next'");
  expect.soft({ rows: [['Handler_read_rnd_next', String(scanned)]] }, sql).toEqual(status[connection]);
}

const showsPlan = ({ shows }: LessonStep) => shows.includes('tab=plan');

describeWith(['mysql'], 'on MySQL 5.7', () => {
  const judge = new Judge();
  beforeAll(() => judge.start());
  afterAll(() => judge.server.kill());

  it.each(LESSONS)('$id gives the same', async ({ id, steps }) => {
    const names = steps.flatMap(({ parts }) => parts.map(({ connection }) => connection));
    await judge.reset();
    await judge.connect(names);
    const [run, reader] = [new LessonRun(), new Engine()];
    onTestFinished(() => [run.engine, reader].forEach((engine) => engine.dispose()));
    const { pagesDiffer, steps: claims } = CLAIMS[id];
    const notes = {};
    for (const [nth, step] of steps.entries()) {
      const outcomes: StatementOutcome[] = [];
      for (const part of step.parts) {
        const ours = run.take(part);
        outcomes.push(...ours);
        if (part.kind === 'statement') await compare(judge, part, ours, showsPlan(step) && part === step.parts.at(-1));
        else if (part.kind === 'crash') await judge.crash().then(() => judge.connect(names));
        else if (part.kind === 'purge' && !pagesDiffer) await judge.purge();
      }

      // A claim that needs nothing but files must hold for the server's files too.
      const ours = new Scene(run.engine, run.file.path, outcomes, notes);
      claims[nth](ours);
      const files = [...ours.files].filter((path) => path.startsWith(run.file.path)).map((path) => basename(path));
      if (pagesDiffer || ours.sawMachinery || files.length === 0) continue;
      await judge.write(
        files,
        ours.state.connections.some(({ transaction }) => transaction),
      );
      expectClaim(step, claims[nth], new Scene(reader, judge.server.datadir, outcomes, notes), ' on the server');
      reader.dispose();
    }
  });
});
