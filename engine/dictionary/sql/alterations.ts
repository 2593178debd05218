/** Applies ALTER TABLE to a draft. CREATE TABLE is the same, starting from an empty one. */
import type { Collation } from '../../schema/collation';
import type { Alteration, ColumnDefinition, ColumnPlace, Constraint, TableOptions } from '../../sql/ddl/syntax';
import { quoteName } from '../../sql/quoting';
import { chosenCollation, columnType, invalid, TEXT_CAPACITIES, textTypeFor } from './column-type';
import {
  addConstraints,
  allowsNull,
  findNamed,
  requireNamed,
  sameName,
  tableConstraintsOf,
  type Draft,
  type DraftColumn,
  type DraftKey,
} from './draft';

/** The servers' own limit, which also bounds the work that one statement can ask for. */
const MAX_ELEMENTS = 4096;

type Of<Kind> = Extract<Alteration, { kind: Kind }>;

/** As in the server, the options count first, then what is dropped, and new keys last. */
export function alter(draft: Draft, alterations: Alteration[]): void {
  if (alterations.length + draft.columns.length + draft.keys.length > MAX_ELEMENTS) {
    throw invalid(`The table has more than ${MAX_ELEMENTS} columns and keys`);
  }
  const rank = ({ kind }: Alteration): number =>
    kind === 'options' ? 0 : kind === 'drop' ? 1 : kind === 'convert' ? 3 : 2;
  const added = alterations.toSorted((a, b) => rank(a) - rank(b)).flatMap((one) => apply(draft, one) ?? []);
  addConstraints(draft, added);
  forbidNullInPrimaryKey(draft);
}

/** The columns stay NOT NULL even if the key is dropped later. */
function forbidNullInPrimaryKey({ keys, columns, dialect }: Draft): void {
  const columnsOf = (key?: DraftKey): DraftColumn[] =>
    key?.parts.flatMap((part) => ('column' in part ? requireNamed(columns, part.column, 'column') : [])) ?? [];
  const primary = keys.findIndex((key) => key.type === 'primary');
  const inPrimary = columnsOf(keys[primary]);
  const changed = inPrimary.filter((column) => allowsNull(column, dialect));
  keys.forEach((key, place) => {
    key.sortsAsNullable = place < primary && columnsOf(key).some((column) => changed.includes(column));
  });
  for (const column of inPrimary) column.nullable = false;
}

/** Returns the constraints that are still to be added. */
function apply(draft: Draft, alteration: Alteration): Constraint[] | void {
  switch (alteration.kind) {
    case 'add': {
      const { element, place, ifNotExists } = alteration;
      if (element.kind !== 'column') return [element];
      if (ifNotExists && findNamed(draft.columns, element.name)) return;
      return insertColumn(draft, element, place, draft.columns.length);
    }
    case 'change':
      return change(draft, alteration);
    case 'drop':
      return drop(draft, alteration);
    case 'rename':
      if (alteration.what === 'column') redirect(draft, alteration.name, alteration.to);
      requireNamed<{ name: string }>(
        alteration.what === 'key' ? draft.keys : draft.columns,
        alteration.name,
        alteration.what,
      ).name = alteration.to;
      return;
    case 'set-column':
      Object.assign(requireNamed(draft.columns, alteration.name, 'column'), alteration.change);
      return;
    case 'set-key':
      requireNamed(draft.keys, alteration.name, 'key').invisible = alteration.invisible;
      return;
    case 'convert':
      return convert(draft, chosenCollation(alteration.to, draft.dialect) ?? draft.collation);
    case 'options':
      return setOptions(draft, alteration.options);
    case 'rename-table':
      Object.assign(draft, alteration.to);
  }
}

function insertColumn(
  draft: Draft,
  column: ColumnDefinition,
  place: ColumnPlace | undefined,
  usual: number,
): Constraint[] {
  const { columns } = draft;
  if (findNamed(columns, column.name)) throw invalid(`The table has two columns named ${quoteName(column.name)}`);
  let at = place === 'first' ? 0 : usual;
  if (typeof place === 'object') at = columns.indexOf(requireNamed(columns, place.after, 'column')) + 1;
  columns.splice(at, 0, { ...column, inherited: draft.collation });
  return tableConstraintsOf(column, draft.dialect);
}

function change(draft: Draft, { name, column, place, ifExists }: Of<'change'>): Constraint[] {
  if (ifExists && !findNamed(draft.columns, name)) return [];
  const at = draft.columns.indexOf(requireNamed(draft.columns, name, 'column'));
  draft.columns.splice(at, 1);
  redirect(draft, name, column.name);
  return insertColumn(draft, column, place, at);
}

/** Points the keys and foreign keys at a column's new name. */
function redirect(draft: Draft, from: string, to: string): void {
  const renamed = (name: string): string => (sameName(name, from) ? to : name);
  for (const key of draft.keys) {
    key.parts = key.parts.map((part) => ('column' in part ? { ...part, column: renamed(part.column) } : part));
  }
  for (const constraint of draft.constraints) {
    if ('columns' in constraint) constraint.columns = constraint.columns.map(renamed);
  }
}

function drop(draft: Draft, { what, name, ifExists }: Of<'drop'>): void {
  const isConstraint = what === 'constraint' && findNamed(draft.constraints, name);
  const items: { name: string }[] = what === 'column' ? draft.columns : isConstraint ? draft.constraints : draft.keys;
  if (ifExists && !findNamed(items, name)) return;
  items.splice(items.indexOf(requireNamed(items, name, what)), 1);
  if (what !== 'column') return;
  for (const key of draft.keys)
    key.parts = key.parts.filter((part) => !('column' in part && sameName(part.column, name)));
  draft.keys = draft.keys.filter((key) => key.parts.length > 0);
}

/** CONVERT TO leaves binary strings alone, and widens a TEXT so that it holds as many characters as before. */
function convert(draft: Draft, collation: Collation): void {
  for (const column of draft.columns) {
    const old = columnType(column, column.inherited, draft.dialect);
    if (!('collation' in old) || old.collation.name === 'binary') continue;
    column.type = { ...column.type, name: old.name, charset: undefined, collation: undefined, binary: false };
    column.inherited = collation;
    if ('length' in old || 'members' in old) continue;
    const characters = Math.floor(TEXT_CAPACITIES[old.name] / old.collation.charset.maxBytes);
    column.type = { ...column.type, name: textTypeFor(characters * collation.charset.maxBytes), sizes: [] };
  }
  draft.collation = collation;
  draft.collationAssumed = false;
}

function setOptions(draft: Draft, options: TableOptions): void {
  const collation = chosenCollation(options, draft.dialect);
  if (collation) {
    draft.collation = collation;
    draft.collationAssumed &&= draft.columns.length > 0;
  }
  draft.options = { ...draft.options, ...options, others: new Map([...draft.options.others, ...options.others]) };
}
