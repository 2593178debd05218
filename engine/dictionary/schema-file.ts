import { basename } from 'node:path';
import { DamageError, InputError } from '../bytes/errors';
import { readSmallFile } from '../bytes/source';
import { quoteName } from '../sql/quoting';
import { decodeFileName } from './file-name';
import { isFrm, tableFromFrm } from './frm/table';
import type { SchemaContents, SchemaHints } from './schema-contents';
import { readSqlSchema } from './sql/script';

export type { SchemaContents, SchemaHints };

/** The file is held as one string, and this is about the longest that Node allows. */
const MAX_SCHEMA_FILE_BYTES = 500 * 2 ** 20;

/** The first bytes of gzip, zip, bzip2, xz and zstd. */
const ARCHIVE = /^(1f8b|504b0304|425a683|fd377a585a|28b52ffd)/;

/** Reads SQL or a .frm file, told apart by their bytes. The result has at least one table or failure. */
export function readSchemaFile(path: string, hints: SchemaHints): SchemaContents {
  const bytes = readSmallFile(path, 'a schema file (mysqldump --no-data makes a small one)', MAX_SCHEMA_FILE_BYTES);
  if (isFrm(bytes)) return readFrm(path, bytes);
  if (ARCHIVE.test(bytes.toString('hex', 0, 8))) {
    throw new InputError('schema', `${path} is compressed. Unpack it, and give the SQL or .frm file inside.`);
  }
  const { tables, notes, failures } = readSqlSchema(bytes, hints);
  if (tables.length + failures.length === 0) {
    const cause = [`${path} holds no CREATE TABLE statement.`, ...notes.slice(0, 1)].join(' ');
    throw new InputError('schema', `${cause} Give a .frm file, a dump, or the output of SHOW CREATE TABLE.`);
  }
  for (const failure of failures)
    failure.message = `Cannot use ${quoteName(failure.name)} in ${path}. ${failure.message}`;
  return { tables, notes, failures };
}

function readFrm(path: string, bytes: Buffer): SchemaContents {
  try {
    return {
      tables: [tableFromFrm(bytes, decodeFileName(basename(path).replace(/\.frm\b.*$/i, '')))],
      notes: [],
      failures: [],
    };
  } catch (error) {
    if (error instanceof InputError) throw new InputError(error.kind, `Cannot use ${path}. ${error.message}`);
    if (!(error instanceof DamageError)) throw error;
    throw new InputError(
      'schema',
      `${path} is damaged. ${error.message} Give another copy, or the table's CREATE TABLE.`,
    );
  }
}
