/** Columns and indexes that a server adds without saying so in a .frm file or in SQL, and those that we refuse. */
import { InputError } from '../bytes/errors';
import { words } from '../schema/clause-sql';
import type { Column, Index, Table } from '../schema/table';

const internalBigint = (name: string): Column => ({
  name,
  type: { name: 'bigint', unsigned: true, zerofill: false },
  nullable: false,
  visibility: 'internal',
});

/** A table with a FULLTEXT index numbers its rows in FTS_DOC_ID, which InnoDB adds and indexes if the user did not. */
export function addDocumentIds({ columns, indexes }: Table): void {
  if (!indexes.some((index) => index.kind === 'fulltext')) return;
  let column = columns.find(({ name }) => name === 'FTS_DOC_ID');
  if (!column) columns.push((column = internalBigint('FTS_DOC_ID')));
  if (indexes.some(({ name }) => name === 'FTS_DOC_ID_INDEX')) return;
  indexes.push({ name: 'FTS_DOC_ID_INDEX', kind: 'unique', parts: [{ column }], internal: true });
}

/**
 * MariaDB keeps a unique key USING HASH as a plain index on a virtual column, a hash of the parts.
 */
export function replaceWithHashIndex(table: Table, declared: Index): void {
  const number = table.columns.filter(({ name }) => name.startsWith('DB_ROW_HASH_')).length + 1;
  const column: Column = {
    ...internalBigint(`DB_ROW_HASH_${number}`),
    nullable: declared.parts.some((part) => part.column.nullable),
    generated: { expression: `hash(${declared.parts.map((part) => part.column.name).join(',')})`, stored: false },
  };
  table.columns.push(column);
  const options = words('USING HASH', declared.options?.replace(/^USING \w+ ?/, ''));
  const standIn: Index = { name: declared.name, kind: 'plain', parts: [{ column }], internal: true };
  table.indexes[table.indexes.indexOf(declared)] = { ...standIn, declaredAs: { ...declared, options } };
}

const REMEDIES = {
  'system versioning': 'Drop the versioning from a copy of the table, and open that.',
  'a compressed column': 'Remove COMPRESSED from the column in a copy of the table, and open that.',
  'a key WITHOUT OVERLAPS': "Give a schema that lists the period's end and start columns in its place.",
};

export function unsupportedFeature(feature: keyof typeof REMEDIES): InputError {
  return new InputError(
    'unsupported',
    `The table has ${feature}, a MariaDB feature that cannot be read. ${REMEDIES[feature]}`,
  );
}
