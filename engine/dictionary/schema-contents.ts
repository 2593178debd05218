import type { Dialect, Table, Vendor } from '../schema/table';

/** What the tablespace says about its server, whose defaults fill in what a schema leaves out. */
export interface SchemaHints {
  mysql8: boolean;
  vendor: Vendor;
}

export interface SchemaContents {
  tables: Table[];
  /** What was assumed about the file as a whole. What was assumed for one table is in its `assumptions`. */
  notes: string[];
  /** Tables that the file names but that cannot be used, each with a line that gives the cause and the remedy. */
  failures: { name: string; database?: string; message: string }[];
}

export function dialectOf({ vendor, mysql8 }: SchemaHints): Dialect {
  if (vendor === 'MariaDB') return 'mariadb';
  return mysql8 ? 'mysql8' : 'mysql5';
}
