/** Seeded changes to a table on a real server, which keep a record of every version that they write. */
import type { Random } from '../../support/random';
import type { Row } from '../../support/rows';
import type { Connection } from '../../support/servers';

export interface WrittenVersion {
  trxId: string;
  deleted: boolean;
  row: Row;
}

export const COLUMNS = 'region, id, n, label, body, extra';

/** A composite key with a case-insensitive part, and indexes on a column, a prefix of an off-page value and a virtual column. */
export const createTable = (name: string, options: string, { virtual = true } = {}) =>
  `CREATE TABLE ${name} (region VARCHAR(8) NOT NULL, id INT NOT NULL, n INT, label VARCHAR(300), body MEDIUMTEXT, extra BLOB,
     ${virtual ? 'twice BIGINT AS (n * 2) VIRTUAL, KEY (twice),' : ''}
     PRIMARY KEY (region, id), KEY (n), KEY (label(20), n), KEY (body(30))) CHARSET=utf8mb4 ${options}`;

const text = (random: Random, length: number) => {
  const word = random.bytes(random.int(4, 40)).toString('hex');
  return `LEFT(REPEAT('${random.pick(['a', 'A', 'é'])}${word}', ${Math.ceil(length / word.length)}), ${length})`;
};

const VALUES: Record<string, (random: Random) => string> = {
  n: (random) => String(random.int(-50, 50)),
  label: (random) => text(random, random.pick([6, 8, 8, 8, 200])),
  body: (random) => text(random, random.pick([10, 10, 700, 9000, 40000])),
  extra: (random) => text(random, random.pick([9, 9, 9, 20000])),
};

const valueOf = (random: Random, column: string) => (random.chance(0.15) ? 'NULL' : VALUES[column](random));

export class Workload {
  /** By the key in lower case, newest first. */
  readonly versions = new Map<string, WrittenVersion[]>();
  private trxId?: string;

  constructor(
    private readonly connection: Omit<Connection, 'close'>,
    private readonly table: string,
    private readonly random: Random,
    private readonly ids: [number, number],
  ) {}

  rows(): Promise<Row[]> {
    return this.connection.rows(`SELECT ${COLUMNS} FROM ${this.table} FORCE INDEX (PRIMARY) ORDER BY region, id`);
  }

  /** Leaves the transaction open, and gives its id unless it changed nothing. */
  async begin(changes: number): Promise<string | undefined> {
    this.trxId = undefined;
    await this.connection.query('BEGIN');
    for (let nth = 0; nth < changes; nth++) await this.change();
    return this.trxId;
  }

  async commit(changes: number): Promise<string | undefined> {
    const trxId = await this.begin(changes);
    await this.connection.query('COMMIT');
    return trxId;
  }

  private key() {
    const [region, id] = [this.random.pick(['east', 'EAST', 'west']), this.random.int(...this.ids)];
    return { region, id, where: `region = '${region}' AND id = ${id}` };
  }

  private async read(where: string): Promise<Row | undefined> {
    return (await this.connection.rows(`SELECT ${COLUMNS} FROM ${this.table} WHERE ${where}`))[0];
  }

  private async change(): Promise<void> {
    const { random, table } = this;
    const { region, id, where } = this.key();
    const before = await this.read(where);
    if (!before) {
      const values = Object.keys(VALUES).map((column) => valueOf(random, column));
      return this.run(`INSERT INTO ${table} (${COLUMNS}) VALUES ('${region}', ${id}, ${values})`, undefined, where);
    }
    if (random.chance(0.2)) return this.run(`DELETE FROM ${table} WHERE ${where}`, before);
    const columns = random.shuffle(Object.keys(VALUES)).slice(0, random.int(1, 3));
    const values = columns.map((column) => valueOf(random, column));
    // MySQL 5.7 writes a version for an update that changes nothing, and MariaDB does not.
    if (columns.every((column, i) => values[i] === (before[COLUMNS.split(', ').indexOf(column)] ?? 'NULL'))) return;
    const set = columns.map((column, i) => `${column} = ${values[i]}`).join(', ');
    const other = this.key();
    if (random.chance(0.7) || (await this.read(other.where)))
      return this.run(`UPDATE ${table} SET ${set} WHERE ${where}`, undefined, where);
    const move = `region = '${other.region}', id = ${other.id}`;
    return this.run(`UPDATE ${table} SET ${move}, ${set} WHERE ${where}`, before, other.where);
  }

  private async run(sql: string, deleted?: Row, written?: string): Promise<void> {
    if ((await this.connection.query(sql)).affected === 0) return;
    // INFORMATION_SCHEMA.INNODB_TRX is refreshed only ten times a second. Nobody else takes an id meanwhile.
    this.trxId ??= String(Number(await trxCounter(this.connection)) - 1);
    if (deleted) this.note(deleted, true);
    if (written) this.note((await this.read(written))!, false);
  }

  private note(row: Row, deleted: boolean): void {
    const key = `${row[0]!.toLowerCase()} ${row[1]}`;
    this.versions.set(key, [{ trxId: this.trxId!, deleted, row }, ...(this.versions.get(key) ?? [])]);
  }
}

/** The id that the next writer gets. */
export async function trxCounter(connection: Pick<Connection, 'rows'>): Promise<string> {
  const [[, , status]] = await connection.rows('SHOW ENGINE INNODB STATUS');
  return /Trx id counter (\d+)/.exec(status!)![1];
}
