import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { readSqlSchema } from '../../../engine/dictionary/sql/script';
import { compareKeys } from '../../../engine/record/key';
import { InfoBit } from '../../../engine/record/header';
import type { StoredTable } from '../../../engine/scratch/dictionary/dictionary';
import { entryFor, type StoredRow } from '../../../engine/scratch/dictionary/rows';
import { RowReader } from '../../../engine/space/row';
import { call } from '../../support/engine';

export type Values = (string | null)[];
export type TableTrees = Pick<StoredTable, 'definition' | 'space' | 'trees'>;

export function definitionOf(sql: string) {
  const { tables, failures } = readSqlSchema(Buffer.from(sql), { vendor: 'MySQL', mysql8: false });
  if (failures.length) throw new Error(failures[0].message);
  return tables[0];
}

const TRX_ID = Buffer.from([0, 0, 0, 0, 0, 1]);
const ROLL_POINTER = Buffer.from([0x80, 0, 0, 0, 0, 0, 0]);

/** Rows with no transactions: each method makes the tree changes that a server makes for its statement. */
export class Rows {
  private readonly codecs;
  private rowId = 0;

  constructor(readonly table: TableTrees) {
    const { fields } = table.trees[0].layout;
    this.codecs = table.definition.columns.map((column) => fields.find((field) => field.column === column)!.codec);
  }

  private entries(values: Values) {
    const row: StoredRow = { DB_TRX_ID: TRX_ID, DB_ROLL_PTR: ROLL_POINTER };
    if (this.table.trees[0].layout.fields[0].system) row.DB_ROW_ID = Buffer.from([0, 0, 0, 0, 0, ++this.rowId]);
    this.table.definition.columns.forEach(({ name }, i) => {
      row[name] = values[i] === null ? null : this.codecs[i].encode(values[i]);
    });
    return this.table.trees.map((tree) => {
      const entry = entryFor(tree.layout, row);
      return { tree, entry, key: entry.values.slice(0, tree.layout.keyFieldCount) };
    });
  }

  insert(values: Values) {
    for (const { tree, entry, key } of this.entries(values)) tree.insert(tree.search(key), entry, 1);
  }

  markDeleted(values: Values) {
    for (const { tree, key } of this.entries(values)) tree.markDeleted(tree.find(key)!, true, { trxId: 1 });
  }

  /** The secondary entries go first, in purge and in a rollback. */
  remove(values: Values) {
    const [clustered, ...secondary] = this.entries(values);
    for (const { tree, key } of [...secondary, clustered]) tree.remove(tree.find(key)!);
  }

  /** Of columns that are in no secondary index. */
  update(before: Values, after: Values, change = {}) {
    const [{ entry: old }] = this.entries(before);
    const [{ tree, entry, key }] = this.entries(after);
    const fields = entry.values
      .map((value, position) => ({ position, value }))
      .filter(({ position, value }) => value?.toString('hex') !== old.values[position]?.toString('hex'));
    const cursor = tree.find(key)!;
    tree.update(
      cursor,
      { infoBits: cursor.infoBits & InfoBit.DELETED, fields },
      { trxId: 1, rollPointer: ROLL_POINTER, ...change },
    );
  }

  /** Also checks that every index is in order and has an entry for each row. */
  all(): Values[] {
    const [clustered] = this.table.trees;
    const { fields } = clustered.layout;
    const positions = this.table.definition.columns.map((column) => fields.findIndex((f) => f.column === column));
    const reader = new RowReader(clustered.pages, clustered.layout);
    const rows: Values[] = [];
    for (const cursor = clustered.search([], 'below'); cursor.next();) {
      reader.moveTo(cursor.indexPage, cursor.origin);
      rows.push(positions.map((position) => reader.text(position)));
    }
    for (const tree of this.table.trees) {
      const keys = [];
      for (const cursor = tree.search([], 'below'); cursor.next();) keys.push(cursor.key());
      const sorted = keys.every((key, i) => i === 0 || compareKeys(tree.layout, keys[i - 1], key) < 0);
      if (!sorted || keys.length !== rows.length) throw new Error(`${tree.layout.index.name} is not true to the rows.`);
    }
    return rows;
  }
}

export const valuesSql = (rows: Values[]) =>
  rows.map((row) => `(${row.map((value) => (value === null ? 'NULL' : `'${value}'`)).join(',')})`).join(',');

/** What `verify` finds in the tablespaces of a data directory. */
export function findingsIn(directory: string) {
  const tables = readdirSync(join(directory, 'test')).filter((name) => name.endsWith('.ibd'));
  const paths = ['ibdata1', ...tables.map((name) => join('test', name))].map((name) => join(directory, name));
  return paths.flatMap((path) => call('verify', { file: { path }, threads: 1 }).findings);
}
