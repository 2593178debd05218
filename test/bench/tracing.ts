import { finish } from '../../engine/api';
import { Scratch } from '../../engine/scratch';
import { tempDir } from '../support/temp';
import { race, type Comparison, type Measurement } from './measurement';
import { loadingStatements } from './sql';

/** The table, and 10,000 rows. */
const STATEMENTS = 51;

/** Processor time, since both sides wait for the disk alike. */
function load(statements: string[], traces: boolean): Measurement {
  const scratch = new Scratch(tempDir(), { traces });
  const start = process.cpuUsage();
  for (const statement of statements) finish(scratch.execute('default', statement));
  const { user, system } = process.cpuUsage(start);
  scratch.shutDown();
  return { seconds: (user + system) / 1e6 };
}

export async function tracing(): Promise<Comparison[]> {
  const statements = loadingStatements().slice(0, STATEMENTS);
  const [on, off] = await race(
    3,
    () => load(statements, true),
    () => load(statements, false),
  );
  return [{ job: 'traced, 10,000 inserts', ours: on, peer: { name: 'untraced', ...off } }];
}
