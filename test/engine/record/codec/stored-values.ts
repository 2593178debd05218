/** Lets a real server store values, and cuts their bytes out of its file without any of our own decoding. */
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Server } from '../../../support/servers';

export interface StoredValue {
  id: number;
  /** What the server prints. */
  text: string;
  bytes: Buffer;
}

export interface StoredColumn {
  /** In the order of an index on the column, if one was asked for. */
  values: StoredValue[];
  /** Whether the records have a length for the column. */
  hasLength: boolean;
}

/** The record header, an INT key, DB_TRX_ID and DB_ROLL_PTR. */
const RECORD_OVERHEAD = 5 + 4 + 6 + 7;

/** Each value lies between two marker columns. The server may adjust a literal that does not fit. */
export async function storeColumn(
  server: Server,
  sql: string,
  literals: string[],
  indexed = true,
): Promise<StoredColumn> {
  const marker = (sign: string, id: number) => `${sign.repeat(4)}${String(id).padStart(4, '0')}`;
  const rows = literals.map((literal, id) => `(${id}, '${marker('<', id)}', ${literal}, '${marker('>', id)}')`);
  await server.query(`
    SET sql_mode = 'ALLOW_INVALID_DATES';
    DROP TABLE IF EXISTS stored_values;
    CREATE TABLE stored_values (
      id INT PRIMARY KEY, head BINARY(8) NOT NULL, v ${sql} NOT NULL, tail BINARY(8) NOT NULL ${indexed ? ', KEY (v)' : ''}
    );
    INSERT INTO stored_values VALUES ${rows};
    FLUSH TABLES stored_values FOR EXPORT`);
  const file = readFileSync(join(server.datadir, 'test', 'stored_values.ibd'), 'latin1');
  await server.query('UNLOCK TABLES');

  const found = new Map(
    [...file.matchAll(/<<<<(\d{4})((?:(?!<<<<\d{4})[^])*?)>>>>\1/g)].map((m) => [Number(m[1]), m[2]]),
  );
  const printed = await server.rows(`SELECT id, v FROM stored_values ${indexed ? 'FORCE INDEX (v)' : ''}`);
  const gap = file.indexOf(marker('<', 1)) - file.indexOf(marker('>', 0)) - 8;
  return {
    values: printed.map(([id, text]) => ({
      id: Number(id),
      text: text!,
      bytes: Buffer.from(found.get(Number(id))!, 'latin1'),
    })),
    hasLength: gap > RECORD_OVERHEAD,
  };
}
