/** No file describes a temporary table, so only a database that is running in this thread can. */
import { existsSync, realpathSync } from 'node:fs';
import type { Table } from '../schema/table';
import type { Definition } from './binding';

export const TEMPORARY_SPACE_NAME = 'ibtmp1';

/** By the real path of a temporary tablespace: its tables, each with its id and its roots. */
export const temporaryTables = new Map<string, () => Table[]>();

/** Undefined for any file but the temporary tablespace of such a database. */
export function temporaryDefinitions(path: string): Definition[] | undefined {
  const tables = temporaryTables.size > 0 && existsSync(path) ? temporaryTables.get(realpathSync(path)) : undefined;
  return tables?.().map((table) => ({ table, source: 'the running database', authoritative: true, notes: [] }));
}
