/** The tables of one tablespace. This is where the order in which a schema is looked for is kept. */
import { existsSync } from 'node:fs';
import { basename } from 'node:path';
import { InputError } from '../bytes/errors';
import type { Finding, Report } from '../bytes/finding';
import { clusteredIndexOf } from '../record/layout';
import type { Table } from '../schema/table';
import { bindTable, type BoundTable, type Definition } from './binding';
import { readSchemaFile } from './schema-file';
import { fromSdi, fromSysTables, namesOfFile, schemaFileBeside, type TableFile } from './sources';
import { temporaryDefinitions } from './temporary-tables';
import { mapColumns } from './variants';

export interface SchemaChoice {
  schema?: string;
  table?: string;
  root?: number;
}

export interface CatalogEntry {
  /** As first found: enough to name the table and to know its trees. */
  table: Table;
  /** Reads whatever else it takes, once. */
  bind(): BoundTable;
}

export function qualifiedName({ database, name, partition }: Table): string {
  return `${database ? `${database}.` : ''}${name}${partition ? `#p#${partition}` : ''}`;
}

/** Takes `t`, `db.t` or `db/t`, each with or without a partition. Letter case counts only where it decides. */
export function named<Item extends { table: Table }>(items: Item[], wanted: string): Item[] {
  const spellings = ({ database, name, partition }: Table): string[] =>
    [name, `${database}.${name}`, `${database}/${name}`].flatMap((whole) => [whole, `${whole}#p#${partition}`]);
  const exact = items.filter(({ table }) => spellings(table).includes(wanted));
  return exact.length
    ? exact
    : items.filter(({ table }) => spellings(table).some((spelling) => spelling.toLowerCase() === wanted.toLowerCase()));
}

export function nameList(items: { table: Table }[]): string {
  const names = items.slice(0, 12).map(({ table }) => qualifiedName(table));
  return names.join(', ') + (items.length > names.length ? ` and ${items.length - names.length} more` : '');
}

function declaredIn(path: string, { space }: TableFile, wanted: string): Definition[] {
  const { tables, notes, failures } = readSchemaFile(path, {
    mysql8: space.format.hasSdi,
    vendor: space.format.vendor,
  });
  const definitions = tables.map((table) => ({
    table,
    source: path,
    authoritative: false,
    fromSql: !/\.frm$/i.test(path),
    notes: [...notes, ...(table.assumptions ?? [])],
  }));
  const failure =
    failures.find(({ name }) => name.toLowerCase() === wanted.toLowerCase()) ??
    (tables.length ? undefined : failures[0]);
  if (failure && named(definitions, wanted).length === 0) throw new InputError('schema', failure.message);
  return definitions;
}

/** Gives a declaration what only the server's dictionary knows: where the trees are, and what was changed instantly. */
function completed(declared: Definition, known: Table): Definition {
  const sameName = (a: { name: string }, b: { name: string }): boolean => a.name.toLowerCase() === b.name.toLowerCase();
  const table = mapColumns(declared.table, (column) => ({
    ...column,
    instant: known.columns.find((other) => sameName(other, column))?.instant,
  }));
  const unlisted = known.columns.filter((column) => column.visibility === 'dropped');
  const clustered = clusteredIndexOf(table);
  const indexes = [...new Set([clustered, ...table.indexes])].map((index) => ({
    ...index,
    root: (index === clustered ? clusteredIndexOf(known) : known.indexes.find((other) => sameName(other, index)))?.root,
  }));
  const { id, partition } = known;
  const database = table.database ?? known.database;
  return {
    ...declared,
    table: { ...table, database, id, partition, columns: [...table.columns, ...unlisted], indexes },
  };
}

function chooseDeclared(declared: Definition[], path: string, file: TableFile, wanted?: string): Definition {
  const matches = named(declared, wanted ?? namesOfFile(file.path).name);
  const candidates = matches.length === 0 && wanted === undefined ? declared : matches;
  if (candidates.length === 1) return candidates[0];
  if (declared.length === 0)
    throw new InputError('schema', `${path} has no CREATE TABLE. Give a file that defines the table.`);
  const cause =
    matches.length > 1 ? 'several tables of that name' : `no table ${wanted ?? `named like ${basename(file.path)}`}`;
  throw new InputError(
    'schema',
    `${path} has ${cause}. Choose one with --table: ${nameList(matches.length ? matches : declared)}.`,
  );
}

function fromSchemaFile(path: string, file: TableFile, choice: SchemaChoice, known: Definition[]): Definition[] {
  const declared = declaredIn(path, file, choice.table ?? namesOfFile(file.path).name);
  if (known.length > 1) {
    const matched = known.flatMap(({ table }) =>
      named(declared, table.name)
        .slice(0, 1)
        .map((match) => completed(match, table)),
    );
    if (matched.length > 0) return matched;
  }
  // Completed first, so that `db/t` finds a table whose SQL names no database.
  const candidates = known.length === 1 ? declared.map((one) => completed(one, known[0].table)) : declared;
  return [chooseDeclared(candidates, path, file, choice.table)];
}

function entryOf(file: TableFile, table: Table, define: () => Definition, root?: number): CatalogEntry {
  let bound: BoundTable | undefined;
  return { table, bind: () => (bound ??= bindTable(file, define(), root)) };
}

/** The entries for what SYS_* lists; each takes its types from its .frm where that is in the data directory. */
export function sysEntries(file: TableFile, report: Report): CatalogEntry[] {
  return fromSysTables(file, report).map((listed) =>
    entryOf(file, listed.table, () =>
      existsSync(listed.frm) ? completed(declaredIn(listed.frm, file, listed.table.name)[0], listed.table) : listed,
    ),
  );
}

/** Throws InputError if a schema file is there but unusable. None is found for a file with no schema. */
export function readCatalog(file: TableFile, choice: SchemaChoice, report: Report): CatalogEntry[] {
  const { format, spaceId } = file.space;
  const shared = format.shared || spaceId === 0;
  const entries = (definitions: Definition[]): CatalogEntry[] =>
    definitions.map((definition) => entryOf(file, definition.table, () => definition, choice.root));
  const temporary = temporaryDefinitions(file.path);
  if (temporary) return entries(temporary);
  const sdi = fromSdi(file, report);
  if (choice.schema !== undefined) {
    return entries(
      fromSchemaFile(choice.schema, file, choice, sdi.length > 0 || !shared ? sdi : fromSysTables(file, report)),
    );
  }
  if (sdi.length > 0) return entries(sdi);
  const listed = shared ? sysEntries(file, report) : [];
  const beside = listed.length > 0 ? undefined : schemaFileBeside(file.path);
  if (!beside) return shared ? listed : sysEntries(file, report);
  const standIn = format.hasSdi ? [`The file's SDI is missing or damaged, so its schema is taken from ${beside}.`] : [];
  const declared = fromSchemaFile(beside, file, choice, []);
  return entries(declared.map((definition) => ({ ...definition, notes: [...standIn, ...definition.notes] })));
}

/** SYS_* gives only the layout of some types; this asks for the .frm. */
export function rawColumnFindings({ table, trees, source }: BoundTable): Finding[] {
  const raw = table.columns
    .filter(({ type, visibility }) => type.name === 'raw' && visibility !== 'dropped' && visibility !== 'internal')
    .map(({ name }) => name);
  if (raw.length === 0) return [];
  const message = `${source} does not give the full type of ${raw.join(', ')}, so the stored bytes are printed. Give ${table.name}.frm with --schema.`;
  return [{ page: trees[0].rootPage, offset: 0, code: 'raw-column', message }];
}
