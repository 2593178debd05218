/** Writes media/samples with a real MySQL 5.7. Run it with `npm run samples`. */
import { copyFileSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { corpusCase, unpack } from '../support/corpus';
import { createPageDemo, insertPageDemo } from '../support/page-demo';
import { samplesDir } from '../support/project';
import { Random } from '../support/random';
import { startServer, type Server } from '../support/servers';

const random = new Random(1);
const cities = ['Oslo', 'Lisbon', 'Kraków', 'Nairobi', 'Osaka', 'Montréal', 'São Paulo', 'Wellington'];

function values(count: number, row: (id: number) => string): string {
  return Array.from({ length: count }, (_, index) => `(${row(index + 1)})`).join(', ');
}

function order(id: number): string {
  const status = random.pick(['placed', 'paid', 'shipped', 'shipped', 'returned']);
  const placed = `'2024-01-01' + INTERVAL ${id * 20_000 + random.int(0, 19_999)} SECOND`;
  const note = random.chance(0.2) ? `'${random.pick(['Gift wrap', 'Leave at the door', 'Call first'])}'` : 'NULL';
  const total = random.int(199, 49_999) / 100;
  return `${id}, ${random.int(1, 200)}, '${status}', ${total}, ${placed}, '${random.pick(cities)}', ${note}`;
}

/** Text that says where in the value it stands, so that a reader can follow it from page to page. */
function numberedLines(count: number): string {
  return Array.from({ length: count }, (_, index) => `This is line ${index + 1} of ${count}.`).join('\n');
}

const samples = [
  {
    table: 'page_demo',
    title: 'One page',
    description: 'The textbook table. Of its ten rows, row 6 is purged and row 8 is only marked as deleted.',
    sql: `${createPageDemo}; ${insertPageDemo(1, 10)}; DELETE FROM page_demo WHERE c1 = 6`,
  },
  {
    table: 'orders',
    title: 'A B+tree',
    description: '1,500 orders in a tree of two levels, with a secondary index.',
    sql: `CREATE TABLE orders (
        id INT UNSIGNED PRIMARY KEY, customer_id INT UNSIGNED NOT NULL,
        status ENUM('placed', 'paid', 'shipped', 'returned') NOT NULL, total DECIMAL(8, 2) NOT NULL,
        placed_at DATETIME NOT NULL, city VARCHAR(40) NOT NULL, note VARCHAR(100), KEY by_customer (customer_id)
      ) CHARSET=utf8mb4;
      INSERT INTO orders VALUES ${values(1500, order)}`,
  },
  {
    table: 'planets',
    title: 'The REDUNDANT format',
    description: 'The oldest record format. With no primary key, the rows are keyed by a hidden DB_ROW_ID.',
    sql: `CREATE TABLE planets (name VARCHAR(20) NOT NULL, code CHAR(3), radius_km INT, largest_moon VARCHAR(20))
        CHARSET=latin1 ROW_FORMAT=REDUNDANT;
      INSERT INTO planets VALUES
        ('Mercury', 'MER', 2440, NULL), ('Venus', 'VEN', 6052, NULL), ('Earth', 'EAR', 6371, 'Moon'),
        ('Mars', 'MAR', 3390, 'Phobos'), ('Jupiter', 'JUP', 69911, 'Ganymede'), ('Saturn', 'SAT', 58232, 'Titan'),
        ('Uranus', 'URA', 25362, 'Titania'), ('Neptune', 'NEP', 24622, 'Triton'), ('Planet Nine', NULL, NULL, NULL)`,
  },
  {
    table: 'documents',
    title: 'Long values',
    description: 'Text that fits in its record, on one other page, and on a chain of three.',
    sql: `CREATE TABLE documents (id INT PRIMARY KEY, title VARCHAR(40) NOT NULL, body MEDIUMTEXT) CHARSET=utf8mb4;
      INSERT INTO documents VALUES (1, 'In the record', '${numberedLines(3)}'),
        (2, 'On one other page', '${numberedLines(400)}'), (3, 'On three other pages', '${numberedLines(1500)}')`,
  },
  {
    table: 'readings',
    title: 'The COMPRESSED format',
    description: 'A 16 KiB page of 200 rows, kept in 4 KiB with zlib and a log of later changes.',
    sql: `CREATE TABLE readings (id INT PRIMARY KEY, station VARCHAR(40) NOT NULL, celsius INT NOT NULL)
        CHARSET=ascii ROW_FORMAT=COMPRESSED KEY_BLOCK_SIZE=4;
      INSERT INTO readings VALUES ${values(200, (id) => `${id}, 'Weather station on the north pier', ${id % 20}`)}`,
  },
];

/** MySQL 8 cannot be installed from npm, so its sample is a file recorded earlier. */
const recordedSample = {
  file: 'types_dynamic.ibd',
  title: 'MySQL 8',
  description: 'A column of each type, in a file that carries its own schema (SDI).',
};

async function leaveRowDeleteMarked(server: Server): Promise<void> {
  const reader = await server.connect();
  await reader.query('START TRANSACTION WITH CONSISTENT SNAPSHOT');
  await server.query('DELETE FROM page_demo WHERE c1 = 8');
}

async function main(): Promise<void> {
  const server = await startServer('mysql');
  for (const { sql } of samples) await server.query(sql);
  await server.waitForPurge();
  await leaveRowDeleteMarked(server);
  await server.flush();

  mkdirSync(samplesDir, { recursive: true });
  for (const { table } of samples) {
    const [[, createTable]] = await server.rows(`SHOW CREATE TABLE ${table}`);
    writeFileSync(join(samplesDir, `${table}.sql`), `${createTable};\n`);
    writeFileSync(join(samplesDir, `${table}.ibd`), readFileSync(join(server.datadir, 'test', `${table}.ibd`)));
  }
  await server.kill();
  copyFileSync(unpack(corpusCase('recorded', 'types-dynamic')).file, join(samplesDir, recordedSample.file));

  const index = samples.map(({ table, title, description }) => ({ file: `${table}.ibd`, title, description }));
  writeFileSync(join(samplesDir, 'index.json'), `${JSON.stringify([...index, recordedSample], null, 2)}\n`);
}

void main();
