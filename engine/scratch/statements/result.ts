/** What a statement that succeeds gives back. Cells are as MySQL's text protocol has them. */
export type StatementResult = { columns: string[]; rows: (string | null)[][] } | { affected: number };

export const DONE: StatementResult = { affected: 0 };
