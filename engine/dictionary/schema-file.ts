import { InputError } from '../bytes/errors';
import { readSmallFile } from '../bytes/source';
import type { SchemaContents, SchemaHints } from './schema-contents';
import { readSqlSchema } from './sql/script';

export type { SchemaContents, SchemaHints };

/** The file is held as one string, and this is about the longest that Node allows. */
export const MAX_SCHEMA_FILE_BYTES = 500 * 2 ** 20;

/** Files that are given as a schema by mistake, by their first bytes. */
const PACKED = /^(\x1f\x8b|PK\x03\x04|BZh\d|\xfd7zXZ|\x28\xb5\x2f\xfd)/;

/** Reads SQL or a .frm file, told apart by their bytes. The result has at least one table or failure. */
export function readSchemaFile(path: string, hints: SchemaHints): SchemaContents {
  const bytes = readSmallFile(path, 'a schema file (mysqldump --no-data makes a small one)', MAX_SCHEMA_FILE_BYTES);
  if (PACKED.test(bytes.toString('latin1', 0, 8))) {
    throw new InputError('schema', `${path} is compressed. Unpack it, and give the SQL or .frm file inside.`);
  }
  const contents = readSqlSchema(bytes, hints);
  if (contents.tables.length + contents.failures.length > 0) return contents;
  const cause = [`${path} holds no CREATE TABLE statement.`, ...contents.notes.slice(0, 1)].join(' ');
  throw new InputError('schema', `${cause} Give a .frm file, a dump, or the output of SHOW CREATE TABLE.`);
}
