/** Small tables with random columns, keys, NULLs and duplicates, on which every join stays quick. */
import type { Random } from '../../support/random';
import type { ColumnShape, TableShape } from './generator';

type Template = Omit<ColumnShape, 'name'> & { type: string; stored?: ColumnShape['literal']; prefix?: boolean };

const WORDS = ['', 'a', 'ab', 'abc', 'b', 'ba', 'c', 'cab', 'd', 'zz'];
const whole = (random: Random) => `${random.int(0, 12)}`;
/** Also what a column cannot hold: fractions, numbers out of range, and numbers in quotes. */
const nearWhole = (random: Random) =>
  random.chance(0.85) ? whole(random) : random.pick(['-1', '2.5', "'3'", '300', '7e0']);
const word = (random: Random) => `'${random.pick(WORDS)}'`;
const date = (random: Random) => `'2024-0${random.int(1, 3)}-1${random.int(0, 2)}'`;
const number = { kind: 'number', family: 'number' } as const;
const text = { kind: 'text', family: 'text', prefix: true } as const;

const TEMPLATES: Template[] = [
  { ...number, type: 'INT', stored: whole, literal: nearWhole },
  { ...number, type: 'INT', stored: whole, literal: nearWhole },
  { ...number, type: 'TINYINT', stored: whole, literal: nearWhole },
  { ...number, type: 'BIGINT', stored: (random) => `${random.int(-3, 40)}`, literal: nearWhole },
  { ...number, type: 'DECIMAL(6,2)', literal: (random) => `${random.int(0, 24) / 2}` },
  { ...text, type: 'VARCHAR(8)', literal: word },
  { ...text, type: 'CHAR(4)', literal: word },
  {
    ...text,
    type: 'VARCHAR(8)',
    loose: true,
    literal: (random) => random.pick(["'a'", "'A'", "'a '", "'Ab'", "'é'", "'e'", "'B'"]),
  },
  { kind: 'date', family: 'date', type: 'DATE', literal: date },
  {
    kind: 'date',
    family: 'date',
    type: 'DATETIME',
    literal: (random) => date(random).replace(/'$/, random.pick(["'", " 10:30:00'"])),
  },
];

export function randomTable(random: Random, name: string): TableShape & { statements: string[] } {
  const templates = [TEMPLATES[0], ...Array.from({ length: random.int(3, 5) }, () => random.pick(TEMPLATES))];
  const columns = templates.map((template, place) => ({
    ...template,
    name: `c${place}`,
    nullable: random.chance(0.7),
  }));
  const part = ({ name: column, prefix }: (typeof columns)[number]) =>
    prefix && random.chance(0.2) ? `${column}(2)` : column;
  const keys = Array.from(
    { length: random.int(1, 4) },
    () => `KEY (${random.shuffle(columns).slice(0, random.int(1, 3)).map(part)})`,
  );
  const identity = random.pick([
    'PRIMARY KEY (id)',
    'PRIMARY KEY (id)',
    'UNIQUE KEY (id)',
    'KEY (id)',
    'UNIQUE KEY (c0, id)',
  ]);
  const definitions = columns.map(
    ({ name: column, type, nullable }) => `${column} ${type}${nullable ? '' : ' NOT NULL'}`,
  );
  const rows = Array.from({ length: random.pick([1, 12, 30, 45, 60]) }, (_, id) => {
    const values = columns.map(({ nullable, stored, literal }) =>
      nullable && random.chance(0.15) ? 'NULL' : (stored ?? literal)(random),
    );
    return `(${[id, ...values]})`;
  });
  // Wide rows spread the table over pages, without which a scan is always the cheapest.
  const padding = random.chance(0.7) ? [0, 1, 2, 3].map((place) => `pad${place} BINARY(255) NOT NULL DEFAULT ''`) : [];
  return {
    name,
    columns: [{ ...number, name: 'id', literal: nearWhole }, ...columns],
    statements: [
      `CREATE TABLE ${name} (${['id INT NOT NULL', ...definitions, ...padding, identity, ...keys].join(', ')}) CHARSET=utf8mb4`,
      `INSERT INTO ${name} (id, ${columns.map((column) => column.name)}) VALUES ${random.shuffle(rows)}`,
      `ANALYZE TABLE ${name}`,
    ],
  };
}
