import { verifyChecksums, verifyTablespace, type Verdict } from '../../analysis/verify';
import { InputError } from '../../bytes/errors';
import type { Finding } from '../../bytes/finding';
import type { Job } from '../../bytes/job';
import { counted } from '../../bytes/words';
import { qualifiedName } from '../../dictionary/catalog';
import { treeIndexesOf } from '../../record/layout';
import type { BTree } from '../../space/btree';
import { chunkCount } from '../../space/sweep';
import { runBatches } from '../batches';
import type { Handler } from '../handler';
import type { OpenFile } from '../open-file';
import { kindOf } from './info';
import { verifyLog } from './verify-log';

const WITHOUT_SCHEMA = 'record sizes, key order, node pointers, off-page values and secondary entries';

/** The trees whose records can be decoded, and what is said of the others. */
function decodableTables(file: OpenFile): { tables: BTree[][]; skipped: string[]; findings: Finding[] } {
  const { entries, roots, obstacle, findings: met } = file.contents;
  if (obstacle && (obstacle.kind === 'key' || file.ref.schema !== undefined)) throw obstacle;
  const sdi = roots.filter(({ type }) => type === 'SDI').flatMap(({ indexId }) => file.treeOf(indexId).tree ?? []);
  const result = {
    tables: sdi.map((tree) => [tree]),
    skipped: [] as string[],
    findings: met.filter(({ code }) => code === 'sdi' || code === 'dictionary'),
  };
  for (const entry of file.ref.table === undefined ? entries : file.chosenEntries()) {
    try {
      const { trees, table, misfit, misfitAt } = entry.bind();
      if (!misfit) result.tables.push(trees);
      else
        result.findings.push({
          page: trees[0].rootPage,
          offset: 0,
          ...misfitAt,
          code: 'schema-misfit',
          message: misfit.message,
        });
      const absent = misfit
        ? []
        : treeIndexesOf(table).filter(({ name }) => !trees.some(({ layout }) => layout.index.name === name));
      result.skipped.push(...absent.map(({ name }) => `${table.name}.${name}: no tree of this file fits it.`));
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      result.skipped.push(`${qualifiedName(entry.table)}: ${error.message}`);
    }
  }
  const decodable = new Set(result.tables.flat().map(({ rootPage }) => rootPage));
  const bare = roots.filter(({ page }) => !decodable.has(page));
  const why = obstacle ? ` (${obstacle.message})` : '';
  if (bare.length > 0)
    result.skipped.push(`${counted(bare.length, 'index', 'indexes')} with no schema${why}: ${WITHOUT_SCHEMA}.`);
  return result;
}

export function* verifyFile(file: OpenFile, checksumsOnly = false, threads?: number): Job<Verdict> {
  if (file.log) return yield* verifyLog(file.ref.path);
  const { space } = file;
  if (checksumsOnly || space.identity.layout === 'copies') {
    const batches = { task: { kind: 'checksums' }, count: chunkCount(space), threads } as const;
    return yield* verifyChecksums(space, (report) => runBatches(file, { ...batches, report }));
  }
  const { tables, skipped, findings } = decodableTables(file);
  const { segments, roots } = file.contents;
  const verdict = yield* verifyTablespace({
    space,
    segments,
    roots,
    tables,
    onlyIndexes: kindOf(space) === 'tablespace',
  });
  return {
    pages: verdict.pages,
    findings: [...findings, ...verdict.findings].sort((a, b) => a.page - b.page),
    findingCount: verdict.findingCount + findings.length,
    skipped: [...skipped, ...verdict.skipped],
  };
}

export const verify: Handler<'verify'> = ({ file }, { checksumsOnly, threads }) =>
  verifyFile(file, checksumsOnly, threads);
