import type { FileInfo, IndexInfo } from '../../engine/api/protocol';

/** Whether the file holds several tables, and the user has yet to say which is meant. */
export const needsTable = ({ tables }: FileInfo, table: string | undefined): boolean =>
  tables.length > 1 && table === undefined;

/** The indexes of the chosen table from which rows can be read, the clustered one first. */
export function readableIndexes(info: FileInfo, table: string | undefined): IndexInfo[] {
  const isMeant = (name = ''): boolean => info.tables.length < 2 || name === table || name.endsWith(`.${table}`);
  const indexes = info.indexes.filter((index) => index.decoded && isMeant(index.table));
  return indexes.toSorted((a, b) => Number(b.clustered) - Number(a.clustered));
}
