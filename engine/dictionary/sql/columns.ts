import type { Column, ColumnType, Dialect } from '../../schema/table';
import type { DefaultValue } from '../../sql/ddl/syntax';
import { quoteName, quoteString } from '../../sql/quoting';
import { literalSql, nowSql } from '../default-sql';
import { unsupportedFeature } from '../implied-parts';
import { columnType } from './column-type';
import { allowsNull, isPlainTimestamp, type Draft, type DraftColumn } from './draft';

export function columnsOf(draft: Draft, assumptions: string[]): Column[] {
  const firstTimestamp = draft.columns.find(({ type }) => type.name === 'timestamp');
  const inPeriods = draft.constraints.flatMap((constraint) => (constraint.kind === 'period' ? constraint.columns : []));
  return draft.columns.map((declared) => {
    const column = columnOf(declared, draft.dialect);
    if (inPeriods.includes(column.name)) column.nullable = false;
    else if (isPlainTimestamp(declared)) {
      applyTimestampRules(column, declared, declared === firstTimestamp, draft.dialect, assumptions);
    }
    if (!column.nullable && column.default === 'NULL') column.default = undefined;
    return column;
  });
}

function columnOf(declared: DraftColumn, dialect: Dialect): Column {
  if (declared.versioned) throw unsupportedFeature('system versioning');
  if (declared.compressed) throw unsupportedFeature('a compressed column');
  const { name, generated, autoIncrement, comment } = declared;
  const type = columnType(declared, declared.inherited, dialect);
  return {
    name,
    type,
    nullable: allowsNull(declared, dialect),
    visibility: declared.invisible ? 'invisible' : 'visible',
    generated,
    default: declared.default && defaultSql(declared.default, type, dialect),
    onUpdate: declared.onUpdate && defaultSql(declared.onUpdate, type, dialect),
    autoIncrement,
    comment,
    explicitCollation: !!(declared.type.charset ?? declared.type.collation ?? declared.type.binary) || undefined,
    check: dialect === 'mariadb' ? checkOf(declared) : undefined,
  };
}

function checkOf({ name, type, constraints }: DraftColumn): string | undefined {
  const check = constraints.find((constraint) => constraint.kind === 'check');
  return check?.expression ?? (type.name === 'json' ? `json_valid(${quoteName(name)})` : undefined);
}

function defaultSql(value: DefaultValue, type: ColumnType, dialect: Dialect): string {
  switch (value.kind) {
    case 'null':
      return 'NULL';
    case 'now':
      return nowSql('fraction' in type ? type.fraction : value.fraction, dialect);
    case 'expression':
      return value.source;
    case 'string':
      return literalSql(value.value, type, dialect);
    case 'number':
      if (type.name === 'bit' && /^\d{1,20}$/.test(value.value)) return `b'${BigInt(value.value).toString(2)}'`;
      // For these types a number and a string of its digits mean different things.
      if ('members' in type || 'fraction' in type || type.name === 'date' || type.name === 'year') return value.value;
      return 'unsigned' in type ? literalSql(value.value, type, dialect) : quoteString(value.value);
  }
}

/** In MySQL 5 the first TIMESTAMP follows the clock, and the others start at zero. */
function applyTimestampRules(
  column: Column,
  declared: DraftColumn,
  isFirst: boolean,
  dialect: Dialect,
  assumptions: string[],
): void {
  if (declared.nullable === undefined) {
    assumptions.push(
      `The TIMESTAMP column ${quoteName(column.name)} says neither NULL nor NOT NULL, so it is taken as ` +
        `${column.nullable ? 'NULL' : 'NOT NULL'}, the server's default.`,
    );
  }
  if (dialect !== 'mysql5' || column.nullable || column.default !== undefined || !('fraction' in column.type)) return;
  const { fraction } = column.type;
  if (isFirst && !column.onUpdate) column.default = column.onUpdate = nowSql(fraction, dialect);
  else column.default = `'0000-00-00 00:00:00${fraction > 0 ? `.${'0'.repeat(fraction)}` : ''}'`;
}
