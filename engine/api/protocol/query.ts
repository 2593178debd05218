/** Queries and their plans. */
import type { QueryPlan } from '../../query/explain/report';
import type { FileRef } from './files';

export type * from '../../query/explain/report';

export interface QueryParams {
  /** A tablespace, a data directory, or the directory of a scratch database. */
  file: FileRef;
  /**
   * SELECT or EXPLAIN. Several statements run in turn, so SET can come first. A SELECT's plan holds what each
   * operator did; an EXPLAIN's holds only the estimates.
   */
  sql: string;
  /** Runs on this connection of a scratch database that is open, under its read view and its settings. */
  connection?: string;
  withPlan?: boolean;
  /** The query runs to its end, but no more rows than this are sent. */
  maxRows?: number;
}

export type QueryOutcome = { n: number; connection: string } & (
  | { columns: string[]; rows: (string | null)[][]; rowCount: number; plan?: QueryPlan }
  | { affected: number }
  /** MySQL's error number. */
  | { error: number; message: string }
);

export interface QueryResult {
  /** One for each statement. */
  outcomes: QueryOutcome[];
  /** What the user should know of how the tables were read. */
  notes: string[];
}

export interface QueryRequests {
  query: { params: QueryParams; result: QueryResult };
}
