import { findingFrom, type Report } from '../bytes/finding';
import type { Table } from '../schema/table';
import type { FileTrees } from './binding';
import { parseSdi, readSdi, sdiTree } from './sdi';
import { tablesFromSdi } from './sdi-json/tables';

const SDI_TABLE = 1;

/** Every table and partition that a file's SDI describes, wherever it lies. */
export function sdiTables({ space, roots }: FileTrees, report: Report): Table[] {
  const tree = sdiTree(space, roots);
  const records = tree ? readSdi(tree, report).filter(({ type }) => type === SDI_TABLE) : [];
  return records.flatMap((record) => {
    try {
      return tablesFromSdi(parseSdi(record));
    } catch (error) {
      report(findingFrom(error, { page: record.page, offset: record.origin, code: 'sdi' }));
      return [];
    }
  });
}
