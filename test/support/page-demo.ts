/** The table of the textbook chapter on index pages. Each of its records takes 32 bytes. */
export const createPageDemo =
  'CREATE TABLE page_demo (c1 INT, c2 INT, c3 VARCHAR(10000), PRIMARY KEY (c1)) CHARSET=ascii ROW_FORMAT=COMPACT';

/** Inserts (1, 100, 'aaaa'), (2, 200, 'bbbb') and so on, for the keys from `first` to `last`. */
export function insertPageDemo(first: number, last: number): string {
  const rows = [];
  for (let key = first; key <= last; key++) rows.push(`(${key}, ${key * 100}, REPEAT(CHAR(${96 + key}), 4))`);
  return `INSERT INTO page_demo VALUES ${rows.join(', ')}`;
}
