import { writeRows } from '../../analysis/export';
import { OutputFile, type Sink } from '../../analysis/export/output';
import { virtualColumnNotes } from '../../analysis/row-columns';
import { deletedRows, liveRows, type RowScan } from '../../analysis/row-scan';
import { InputError, unlessDamaged } from '../../bytes/errors';
import type { Finding, Report } from '../../bytes/finding';
import type { Job } from '../../bytes/job';
import { grouped } from '../../bytes/words';
import { rawColumnFindings } from '../../dictionary/catalog';
import { pageHeader } from '../../page/index/page-header';
import type { BTree } from '../../space/btree';
import { RowReader } from '../../space/row';
import { sameAddress, segmentPages } from '../../space/segments';
import type { Handler } from '../handler';
import type { OpenFile } from '../open-file';
import type { ExportOptions, ExportSummary } from '../protocol';

const LISTED_FINDINGS = 1000;

function leafPages(file: OpenFile, tree: BTree): number {
  const inode = unlessDamaged(() => pageHeader.leafSegment.read(tree.root().bytes));
  const segment = inode && file.contents.segments.find((candidate) => sameAddress(candidate.inode, inode));
  return segment ? Math.max(1, segmentPages(segment, file.space.format.pagesPerExtent).used) : file.space.pageCount;
}

/** Adds a note that says where the deleted rows were found. */
function* counting(scan: RowScan, notes: string[]): RowScan {
  const counts = { 'delete-marked': 0, 'garbage list': 0 };
  for (const batch of scan) {
    if (batch.found) counts[batch.found] += batch.origins.length;
    yield batch;
  }
  const [marked, garbage] = Object.values(counts).map(grouped);
  notes.push(`Deleted rows found: ${marked} delete-marked, ${garbage} on a garbage list.`);
}

function* exportTo(file: OpenFile, options: ExportOptions, sink: Sink): Job<ExportSummary> {
  const table = file.table();
  const tree = file.tree(options.index);
  const findings: Finding[] = [];
  const summary = { rows: 0, findings, findingCount: 0, notes: [...table.notes, ...virtualColumnNotes(tree.layout)] };
  const report: Report = (finding) => void (summary.findingCount++ < LISTED_FINDINGS && findings.push(finding));
  [...file.space.fileFindings(), ...rawColumnFindings(table)].forEach(report);
  const scan = options.deleted ? counting(deletedRows(tree, report), summary.notes) : liveRows(tree, report);
  const pages = leafPages(file, tree) * (options.deleted ? 2 : 1);
  summary.rows = yield* writeRows(scan, new RowReader(file.space, tree.layout), { ...options, pages }, sink, report);
  return summary;
}

export const exportRows: Handler<'exportRows'> = function* ({ file }, options) {
  const { out, overwrite } = options;
  if (options.format === 'sql' && !file.tree(options.index).layout.clustered) {
    throw new InputError(
      'usage',
      'The entries of a secondary index cannot be loaded as rows. Choose another format, or no index.',
    );
  }
  if (typeof out !== 'string') return yield* exportTo(file, options, out);
  const { path, schema, keyring } = file.ref;
  const target = new OutputFile(out, { overwrite, inputs: [path, schema, keyring, file.table().source] });
  try {
    const summary = yield* exportTo(file, options, target.write);
    target.commit();
    return summary;
  } finally {
    target.discard();
  }
};
