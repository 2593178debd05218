/** What a scratch table may be. A server must accept whatever passes here. */
import { encodeFileName } from '../../dictionary/file-name';
import { partBytes, serverRowLength } from '../../dictionary/frm/server-row';
import { codecFor } from '../../record/codec';
import type { Column, Index, RowFormat, Table } from '../../schema/table';
import { quoteName } from '../../sql/quoting';
import { SqlError } from '../../sql/sql-error';

/** A refusal under MySQL's own error number. */
export class DefinitionError extends SqlError {
  constructor(errno: number, message: string) {
    super(errno, message, errno === NOT_SUPPORTED ? 'unsupported' : 'schema');
  }
}

const NOT_SUPPORTED = 1235;
const TYPES =
  /^((tiny|small|medium|big)?int|decimal|float|double|date|time|datetime|timestamp|year|enum|(var)?char|.*text)$/;
const COLLATIONS = /^(binary|latin1_(swedish_ci|bin)|(ascii|utf8|utf8mb3|utf8mb4)_(general_ci|bin))$/;
const OPTIONS = /^(COMMENT|AUTO_INCREMENT)=/;

const MAX_NAME_LENGTH = 64;
/** What file systems allow, less the extension. */
const MAX_FILE_NAME_BYTES = 251;
const MAX_COLUMNS = 1017;
const MAX_INDEXES = 64;
const MAX_KEY_PARTS = 16;
const MAX_KEY_BYTES = 3072;
/** Without atomic BLOBs, an index can hold no more of a column than its record keeps. */
const MAX_ANTELOPE_PART_BYTES = 767;
const MAX_ROW_BYTES = 65535;

function refuse(what: string): never {
  throw new DefinitionError(NOT_SUPPORTED, `A scratch database does not support ${what}.`);
}

function checkColumn({ name, type, generated, visibility, check }: Column): void {
  const of = ` (column ${quoteName(name)})`;
  if (!TYPES.test(type.name)) refuse(`the type ${type.name.toUpperCase()}${of}`);
  if ('collation' in type && !COLLATIONS.test(type.collation.name)) refuse(`the collation ${type.collation.name}${of}`);
  if (generated) refuse(`generated columns${of}`);
  if (visibility !== 'visible' || check) refuse(`invisible or checked columns${of}`);
  if (/^DB_(ROW_ID|TRX_ID|ROLL_PTR|MIX_ID)$/i.test(name))
    throw new DefinitionError(1166, `Incorrect column name '${name}'`);
}

function checkIndex({ name, kind, parts, options }: Index, rowFormat: RowFormat, isDeclared: boolean): void {
  if (kind === 'fulltext' || kind === 'spatial') refuse(`${kind.toUpperCase()} indexes`);
  if (options && options !== 'USING BTREE') refuse(`${options} (index ${quoteName(name)})`);
  if (parts.length > MAX_KEY_PARTS)
    throw new DefinitionError(1070, `Too many key parts specified; max ${MAX_KEY_PARTS} parts allowed`);
  const whole = parts.find(({ column, prefix }) => !prefix && codecFor(column.type).isBlob);
  if (whole)
    throw new DefinitionError(
      1170,
      `BLOB/TEXT column '${whole.column.name}' used in key specification without a key length`,
    );
  const sizes = parts.map(partBytes);
  if (sizes.reduce((sum, size) => sum + size, 0) > MAX_KEY_BYTES)
    throw new DefinitionError(1071, `Specified key was too long; max key length is ${MAX_KEY_BYTES} bytes`);
  if (rowFormat !== 'DYNAMIC' && Math.max(...sizes) > MAX_ANTELOPE_PART_BYTES)
    throw new DefinitionError(
      isDeclared ? 1071 : 1709,
      `Index column size too large. The maximum column size is ${MAX_ANTELOPE_PART_BYTES} bytes.`,
    );
}

function checkNames({ name, columns, indexes }: Table): void {
  const long = [{ name }, ...columns, ...indexes].find((named) => [...named.name].length > MAX_NAME_LENGTH);
  if (long) throw new DefinitionError(1059, `Identifier name '${long.name}' is too long`);
  if (name === '' || encodeFileName(name).length > MAX_FILE_NAME_BYTES)
    throw new DefinitionError(1103, `Incorrect table name '${name}'`);
  if (indexes.some((index) => index.name.toUpperCase() === 'GEN_CLUST_INDEX'))
    throw new DefinitionError(1280, "Incorrect index name 'GEN_CLUST_INDEX'");
}

export function checkDefinition(table: Table, rowFormat: RowFormat): void {
  checkNames(table);
  if (rowFormat === 'COMPRESSED') refuse('ROW_FORMAT=COMPRESSED');
  if (table.partitioning) refuse('partitions');
  if (table.constraints.length > 0) refuse('foreign keys');
  if (!COLLATIONS.test(table.collation.name)) refuse(`the collation ${table.collation.name}`);
  for (const option of table.options) if (!OPTIONS.test(option)) refuse(`the table option ${option}`);
  if (table.columns.length > MAX_COLUMNS) throw new DefinitionError(1117, 'Too many columns');
  if (table.indexes.length > MAX_INDEXES)
    throw new DefinitionError(1069, `Too many keys specified; max ${MAX_INDEXES} keys allowed`);
  table.columns.forEach(checkColumn);
  for (const index of table.indexes) checkIndex(index, rowFormat, table.rowFormat !== undefined);
  if (serverRowLength(table) > MAX_ROW_BYTES)
    throw new DefinitionError(
      1118,
      `Row size too large. The maximum row size, not counting BLOBs, is ${MAX_ROW_BYTES}.`,
    );
}
