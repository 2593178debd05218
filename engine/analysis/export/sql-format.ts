/** A script that loads the rows back into a server. */
import { hex } from '../../bytes/words';
import { createTableSql } from '../../schema/create-table';
import { quoteName, quoteString } from '../../sql/quoting';
import type { RowReader } from '../../space/row';
import type { RowColumn } from '../row-columns';
import { unreadableFor, type FormatContext, type RowFormat } from './format';

/** Far below the smallest default of `max_allowed_packet`. */
const STATEMENT_LENGTH = 256 * 1024;

/** The mode lets in whatever a table can hold: zero dates, an id of 0, the empty ENUM value. */
const PREAMBLE = `SET NAMES utf8mb4;
SET time_zone = '+00:00';
SET sql_mode = 'NO_AUTO_VALUE_ON_ZERO,ALLOW_INVALID_DATES';
SET foreign_key_checks = 0;
`;

/** These come back from utf8mb4 byte for byte; others have codes with no Unicode character, or two codes for one. */
const LOSSLESS = ['utf8mb4', 'utf8mb3', 'latin1'];

/** Control-Z ends the input on Windows. */
const quoted = (text: string): string => quoteString(text).replaceAll('\x1a', '\\Z');

function literalOf({ position, codec, column }: RowColumn): (row: RowReader) => string {
  const type = column?.type;
  const charset = type && 'collation' in type && !('members' in type) ? type.collation.charset.name : 'utf8mb4';
  return (row) => {
    if (!row.select(position)) return 'NULL';
    const { bytes, start, end } = row;
    const text = codec.exactText?.(bytes, start, end) ?? codec.text(bytes, start, end);
    if (codec.form === 'binary') return text === '0x' ? "''" : text;
    if (codec.form === 'number' && type?.name !== 'year') return text;
    return LOSSLESS.includes(charset) || /^[\w ]*$/.test(text) ? quoted(text) : `_${charset} ${hex(bytes, start, end)}`;
  };
}

export function sqlFormat({ out, table, columns, createTable }: FormatContext): RowFormat {
  const insert = `INSERT INTO ${quoteName(table.name)} (${columns.map(({ name }) => quoteName(name)).join(', ')}) VALUES\n`;
  let written = 0;
  let extras: string[] = [];
  let cells: string[] = [];
  const close = (): void => {
    if (written > 0) out.text(';\n');
    written = 0;
  };
  return {
    begin() {
      out.text(PREAMBLE);
      if (createTable)
        out.text(
          `${createTableSql(table)
            .replace(/^CREATE TABLE/, '$& IF NOT EXISTS')
            .replace(/;?\s*$/, '')};\n`,
        );
    },
    beginRow: () => void ([cells, extras] = [[], []]),
    separate: () => undefined,
    cell(column) {
      const literal = literalOf(column);
      return (row) => void cells.push(literal(row));
    },
    unreadable(column) {
      const type = column.column?.type;
      const takesText = type && (type.name === 'json' || ('collation' in type && !('members' in type)));
      cells.push(takesText ? quoted(unreadableFor(column)) : 'DEFAULT /* unreadable */');
    },
    extra: (text) => void extras.push(text),
    endRow() {
      const tuple = `(${cells.join(', ')})${extras.length ? ` /* ${extras.join(', ')} */` : ''}`;
      if (written + tuple.length > STATEMENT_LENGTH) close();
      out.text(written === 0 ? insert : ',\n');
      out.text(tuple);
      written += tuple.length;
    },
    end: close,
  };
}
