/** What MariaDB adds to the format: its extra2 entries and its list of expressions. */
import { DamageError } from '../../bytes/errors';
import { checkSql, periodSql } from '../../schema/clause-sql';
import type { Column, Table } from '../../schema/table';
import { quoteName, quoteString } from '../../sql/quoting';
import { unsupportedFeature } from '../implied-parts';
import type { Cursor } from './cursor';
import { EXPRESSIONS_FORMAT, extra2Entry, type Sections } from './sections';

export function refuseUnsupported(sections: Sections): void {
  if (extra2Entry(sections, 'systemPeriod').remaining > 0) throw unsupportedFeature('system versioning');
  // This entry is a count of keys, then their numbers.
  if (extra2Entry(sections, 'withoutOverlaps').remaining > 2) throw unsupportedFeature('a key WITHOUT OVERLAPS');
}

/** The names of pluggable types, by the column's place. */
export function typeNamesOf(sections: Sections): Map<number, string> {
  const entry = extra2Entry(sections, 'typeNames');
  const names = new Map<number, string>();
  while (entry.remaining > 0) names.set(packedNumber(entry), entry.text(packedNumber(entry)));
  return names;
}

/** A length as in the client protocol; none here needs more than two bytes. */
function packedNumber(cursor: Cursor): number {
  const first = cursor.number(1);
  return first < 251 ? first : cursor.number(2);
}

export function addMariadbParts(table: Table, sections: Sections): void {
  const period = readPeriod(sections);
  if (period)
    table.constraints.push(
      periodSql(
        period.name,
        period.places.map((place) => columnAt(table, place).name),
      ),
    );
  if (sections.format >= EXPRESSIONS_FORMAT) addExpressions(table, sections.expressions, period?.check);
  addSrids(table.columns, extra2Entry(sections, 'geometry'));
  table.options.push(...engineOptions(extra2Entry(sections, 'engineOptions')));
  const flags = extra2Entry(sections, 'columnFlags');
  for (const column of table.columns) {
    const invisibility = flags.remaining > 0 ? flags.number(1) & 3 : 0;
    if (invisibility > 0) column.visibility = invisibility === 1 ? 'invisible' : 'internal';
  }
}

function columnAt({ columns }: Table, place: number): Column {
  if (place >= columns.length) throw new DamageError(`It refers to column ${place + 1} of ${columns.length}.`);
  return columns[place];
}

/** The entry has the period's name, the name of the check that guards it, and its two columns. */
function readPeriod(sections: Sections): { name: string; check: string; places: number[] } | undefined {
  const entry = extra2Entry(sections, 'applicationPeriod');
  if (entry.remaining === 0) return undefined;
  const name = (): string => entry.text(entry.number(1) || entry.number(2));
  return { name: name(), check: name(), places: [entry.number(2), entry.number(2)] };
}

const EXPRESSIONS_HEADER_BYTES = 16;
const USE = { virtual: 0, stored: 1, default: 2, columnCheck: 3, tableCheck: 4 };

function addExpressions(table: Table, cursor: Cursor, periodCheck?: string): void {
  if (cursor.remaining > 0) cursor.bytes(EXPRESSIONS_HEADER_BYTES);
  while (cursor.remaining > 0) {
    const head = cursor.bytes(6);
    const use = head[0];
    const name = cursor.text(head[5]);
    const expression = cursor.text(head.readUInt16LE(3));
    if (use === USE.tableCheck) {
      if (name !== periodCheck) table.constraints.push(checkSql(name, expression));
      continue;
    }
    const column = columnAt(table, head.readUInt16LE(1));
    if (use === USE.default) column.default = isOperand(expression) ? expression : `(${expression})`;
    else if (use === USE.columnCheck) column.check = expression;
    else Object.assign(column, { generated: { expression, stored: use === USE.stored }, default: undefined });
  }
}

/** A literal, a column or one call, which needs no parentheses after DEFAULT. */
function isOperand(expression: string): boolean {
  let depth = 0;
  for (const character of expression.replace(/'(?:[^'\\]|\\[^])*'|`[^`]*`/g, '')) {
    if (character === '(') depth++;
    else if (character === ')') depth--;
    else if (depth === 0 && !/[\w.]/.test(character)) return false;
  }
  return true;
}

const SRID = 4;

/** Each geometry column has a list of tagged values that a zero ends. All but the SRID take one byte. */
function addSrids(columns: Column[], entry: Cursor): void {
  for (const { type } of columns) {
    if (type.name !== 'geometry' || entry.remaining === 0) continue;
    for (let tag = entry.number(1); tag !== 0; tag = entry.number(1)) {
      const value = entry.number(tag === SRID ? 4 : 1);
      if (tag === SRID && value !== 0) type.srid = value;
    }
  }
}

const QUOTED = 0x8000;

/** Those of the table, such as PAGE_COMPRESSED, which come before those of its columns and keys. */
function engineOptions(entry: Cursor): string[] {
  const options: string[] = [];
  while (entry.remaining > 0) {
    const name = entry.countedText(1);
    if (name === '') break;
    const value = entry.text(entry.number(2) & ~QUOTED);
    options.push(`${quoteName(name)}=${quoteString(value)}`);
  }
  return options;
}
