/** Rows, and the entries that they have in each index. */
import { DefinitionError } from './definition';
import type { Entry } from '../../record/build';
import { compareKeys, keyPrefix, valueLabel } from '../../record/key';
import type { IndexLayout, RecordField } from '../../record/layout';
import { RowReader } from '../../space/row';
import { BulkLoader, type WritableTree } from '../../storage';

/** Stored values by the name of the column, system columns included. A CHAR may be in either format's form. */
export type StoredRow = Record<string, Buffer | null>;

const SPACE = 0x20;

/** Where characters vary in width, REDUNDANT pads a CHAR to its most bytes, and the other formats to its fewest. */
function inFormat({ codec, column }: RecordField, value: Buffer, compact: boolean): Buffer {
  if (!codec.variableInCompact || column?.type.name !== 'char') return value;
  if (!compact) return Buffer.concat([value, Buffer.alloc(codec.maxLength - value.length, SPACE)]);
  let end = value.length;
  while (end > column.type.length && value[end - 1] === SPACE) end--;
  return value.subarray(0, end);
}

export function entryFor({ fields, compact }: IndexLayout, row: StoredRow): Entry {
  const valueOf = (field: RecordField): Buffer | null => {
    const value = row[field.name];
    return value ? keyPrefix(field, inFormat(field, value, compact)) : null;
  };
  return { values: fields.map(valueOf) };
}

/** The rows of a clustered index that are not delete-marked, with the columns that `target` needs. */
function* rowsFor(target: IndexLayout, source: WritableTree, nextRowId: () => Buffer): Generator<StoredRow> {
  const reader = new RowReader(source.pages, source.layout);
  const names = new Set(target.fields.map(({ name }) => name));
  const positions = source.layout.fields.flatMap(({ name, prefix }, position) =>
    names.has(name) && !prefix ? [position] : [],
  );
  for (const cursor = source.search([], 'below'); cursor.next();) {
    if (cursor.deleted) continue;
    reader.moveTo(cursor.indexPage, cursor.origin);
    const row: StoredRow = Object.create(null);
    for (const position of positions) {
      const value = reader.stored(position);
      row[source.layout.fields[position].name] = value && Buffer.from(value);
    }
    // A rebuilt table gets new row ids.
    if (target.clustered && names.has('DB_ROW_ID')) row.DB_ROW_ID = nextRowId();
    yield row;
  }
}

function refuseDuplicates(layout: IndexLayout, sorted: Entry[]): void {
  const { name, kind, parts } = layout.index;
  if (kind === 'plain' || parts.length === 0) return;
  for (let nth = 1; nth < sorted.length; nth++) {
    const key = sorted[nth].values.slice(0, parts.length);
    if (key.includes(null) || compareKeys(layout, key, sorted[nth - 1].values) !== 0) continue;
    const text = key.map((value, i) => valueLabel(layout.fields[i], value, 64).replace(/^'(.*)'$/s, '$1')).join('-');
    throw new DefinitionError(1062, `Duplicate entry '${text}' for key '${name}'`);
  }
}

/** Builds an empty tree from the rows of a clustered index. They are sorted in memory. */
export function fillTree(
  tree: WritableTree,
  source: WritableTree,
  trxId: number | bigint,
  nextRowId: () => Buffer,
): void {
  const { layout } = tree;
  const keyed = Array.from(rowsFor(layout, source, nextRowId), (row) => {
    const entry = entryFor(layout, row);
    return { ...entry, key: entry.values.slice(0, layout.keyFieldCount) };
  }).sort((a, b) => compareKeys(layout, a.key, b.key));
  refuseDuplicates(layout, keyed);
  const loader = new BulkLoader(tree, trxId);
  for (const entry of keyed) loader.add(entry);
  loader.finish();
}
