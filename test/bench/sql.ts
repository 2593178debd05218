import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Random } from '../support/random';
import { startServer } from '../support/servers';
import { tempDir } from '../support/temp';
import { measure, measureCli, race, type Comparison } from './measurement';

const STATEMENTS = 500;
const ROWS_EACH = 200;

export function loadingStatements(): string[] {
  const random = new Random(1);
  const ids = random.shuffle(Array.from({ length: STATEMENTS * ROWS_EACH }, (_, nth) => nth + 1));
  const row = (id: number) => `(${id},${random.int(1, 1e6)},'${random.bytes(20).toString('hex')}')`;
  return [
    'CREATE TABLE t (id INT PRIMARY KEY, k INT NOT NULL, pad VARCHAR(100), KEY (k))',
    ...Array.from({ length: STATEMENTS }, () => `INSERT INTO t VALUES ${ids.splice(0, ROWS_EACH).map(row)}`),
  ];
}

/** Ours is the whole process, with creating the database and shutting it down; the server is up already. */
export async function sql(): Promise<Comparison[]> {
  const statements = loadingStatements();
  const script = join(tempDir(), 'load.sql');
  writeFileSync(script, statements.map((statement) => `${statement};\n`).join(''));
  const server = await startServer('mysql', { args: ['--innodb-log-file-size=48M'] });
  async function onServer() {
    await server.query('DROP TABLE IF EXISTS t');
    return measure(async () => {
      for (const statement of statements) await server.query(statement);
    });
  }
  try {
    const [ours, peer] = await race(3, () => measureCli('sql', tempDir(), script, '--format', 'jsonl'), onServer);
    return [{ job: 'sql, 100,000 random inserts', ours, peer: { name: 'MySQL', ...peer } }];
  } finally {
    await server.kill();
  }
}
