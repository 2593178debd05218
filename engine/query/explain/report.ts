/** A plan as plain data, for whoever shows it. Types only. */

export interface ExplainCell {
  value: string | null;
  /** What this value means here, in plain words. */
  meaning: string;
}

/** A way that was costed. Costs count page reads, and a fifth of one for each row that is evaluated. */
export interface CostedPlan {
  description: string;
  rows: number;
  cost: number;
  chosen: boolean;
}

export interface PageRead {
  page: number;
  index: string;
}

export type OperatorKind =
  | 'result'
  | 'union'
  | 'sort'
  | 'distinct'
  | 'group'
  | 'join'
  | 'table'
  | 'outer'
  | 'first-match'
  | 'weedout'
  | 'materialize'
  | 'subquery'
  | 'nothing';

export interface PlanNode {
  /** Unique within a plan, and the same when the query is run again. */
  id: number;
  kind: OperatorKind;
  /** "orders: ref on by_customer" */
  title: string;
  /** One or two sentences on what it does. */
  description: string;
  /** The conditions that it tests, as SQL. */
  conditions: string[];
  /** The rows that it should give in one run of its query block, and the cost of the join up to here. */
  estimatedRows?: number;
  cost?: number;
  /** Totals over all the times that it was started. Absent if the query was only explained. */
  actual?: { loops: number; rowsRead: number; rows: number; pageReads: number; lookUps: number };
  /** Its place in `QueryPlan.explain.rows`. */
  explainRow?: number;
  /** Of an operator that reads a stored table. */
  table?: {
    name: string;
    /** The file that `pages` are in. */
    path?: string;
    /** The indexes that it reads. */
    indexes: string[];
    /** In the order of reading, repeats included. Only the first 20,000 are kept. */
    pages: PageRead[];
    /** The first 200, such as `5 < a <= 9` or `a = t.x`. */
    intervals: string[];
    intervalCount: number;
    /** Tested in the index, before the clustered look-up. */
    pushed: string[];
  };
  /** For a table its access methods, for a join its orders, for a subquery its strategies. */
  alternatives: CostedPlan[];
  /** A join's are in join order. */
  children: PlanNode[];
}

export interface QueryPlan {
  root: PlanNode;
  /** EXPLAIN's twelve columns. */
  explain: { columns: string[]; rows: ExplainCell[][] };
}
