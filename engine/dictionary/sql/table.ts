/** Turns a finished draft into the table model. */
import { checkSql, foreignKeySql, partitioningSql, periodSql, tablespaceSql } from '../../schema/clause-sql';
import type { RowFormat, Table } from '../../schema/table';
import { OPTION_NAMES } from '../../sql/ddl/create-table';
import { quoteName, quoteString } from '../../sql/quoting';
import { addDocumentIds, unsupportedFeature } from '../implied-parts';
import { invalid } from './column-type';
import { columnsOf } from './columns';
import { requireNamed, type Draft } from './draft';
import { addIndexes } from './indexes';

const ROW_FORMATS: RowFormat[] = ['REDUNDANT', 'COMPACT', 'DYNAMIC', 'COMPRESSED'];

export function tableOf(draft: Draft): Table {
  const { name, database, collation, dialect, options } = draft;
  if (options.versioned) throw unsupportedFeature('system versioning');
  if (draft.columns.length === 0) throw invalid('The table has no columns');
  const assumptions: string[] = [];
  const { partitioning } = options;
  const table: Table = {
    name,
    database,
    columns: columnsOf(draft, assumptions),
    indexes: [],
    collation,
    rowFormat: ROW_FORMATS.find((format) => format === options.others.get('ROW_FORMAT')?.value.toUpperCase()),
    constraints: constraintsOf(draft),
    options: optionsOf(draft),
    partitioning: partitioning ? partitioningSql(partitioning, dialect) : undefined,
    dialect,
    assumptions,
  };
  addIndexes(table, draft.keys, dialect);
  addDocumentIds(table);
  for (const index of table.indexes.filter(({ parts }) => parts.some((part) => part.column.type.name === 'raw'))) {
    assumptions.push(
      `SQL does not give the type of the expression in key ${quoteName(index.name)}. To read that key, use the file's own SDI.`,
    );
  }
  const inheriting = table.columns.find((column) => 'collation' in column.type && !column.explicitCollation);
  if (draft.collationAssumed && inheriting) {
    const assumed = draft.columns[table.columns.indexOf(inheriting)].inherited.charset.name;
    assumptions.push(
      `The schema names no character set for ${quoteName(name)}, so the server's default, ${assumed}, is assumed. ` +
        'If text looks wrong, add DEFAULT CHARSET to the table.',
    );
  }
  return table;
}

/** Periods, foreign keys by name, then checks, which MySQL 5 accepts and forgets. */
function constraintsOf({ constraints, columns, database, dialect }: Draft): string[] {
  const periods = constraints
    .filter((constraint) => constraint.kind === 'period')
    .map((period) => periodSql(period.name, period.columns));
  const shown = (rule?: string): string | undefined =>
    rule === (dialect === 'mysql8' ? 'NO ACTION' : 'RESTRICT') ? undefined : rule;
  const foreignKeys = constraints
    .filter((constraint) => constraint.kind === 'foreign-key')
    .toSorted((a, b) => (a.name < b.name ? -1 : 1))
    .map((key) =>
      foreignKeySql({
        ...key,
        columns: key.columns.map((name) => requireNamed(columns, name, 'column').name),
        parentDatabase: key.parent.database === database ? undefined : key.parent.database,
        parentTable: key.parent.name,
        onDelete: shown(key.onDelete),
        onUpdate: shown(key.onUpdate),
      }),
    );
  const checks = constraints
    .filter((constraint) => constraint.kind === 'check')
    .map(({ name, expression, enforced }) => checkSql(name, expression, enforced));
  return [...periods, ...foreignKeys, ...(dialect === 'mysql5' ? [] : checks)];
}

/** Held elsewhere in the model, or of no meaning for InnoDB. */
const NOT_OPTIONS = ['ENGINE', 'TYPE', 'ROW_FORMAT', 'STORAGE', 'INSERT_METHOD'];

function optionsOf({ options }: Draft): string[] {
  return [...options.others]
    .filter(([name]) => !NOT_OPTIONS.includes(name))
    .map(([name, { value, quoted }]) => {
      if (name === 'TABLESPACE') return tablespaceSql(value);
      if (!OPTION_NAMES.includes(name)) return `${quoteName(name)}=${quoteString(value)}`;
      const isPlain = !quoted && /^\w+$/.test(value);
      return `${name}=${isPlain ? value : quoteString(value)}`;
    });
}
