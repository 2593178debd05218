import type { FileRef } from '../../engine/api';
import { corpusCases, unpack, type CorpusCase } from '../support/corpus';

export const allCases = [...corpusCases('public'), ...corpusCases('recorded')];

export const tableCases = allCases.filter(({ kind, rows_sha256 }) => kind === 'tablespace' && rows_sha256);

export const titleOf = ({ corpus, dir, table }: CorpusCase) => `${corpus}/${dir}${table ? ` ${table}` : ''}`;

/** As a user would open it: the recorded files by their SDI, older public ones with the SQL that came with them. */
export function refOf(entry: CorpusCase): FileRef {
  const { file, schema, keyring } = unpack(entry);
  return { path: file, keyring, table: entry.table, schema: entry.corpus === 'public' ? schema : undefined };
}
