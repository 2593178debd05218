/**
 * Brings a data directory to the end of its log, in place:
 *
 *   scan the log → repeat file changes → restore torn pages → apply records, batch by batch
 *
 * It may be cut off anywhere and run again, since a page's LSN says which records it has.
 *
 *   const spaces = new Tablespaces(directory, findDataFiles(directory));
 *   const { redo, findings } = yield* applyRedo(openLog(directory), spaces);
 */
import { relative } from 'node:path';
import { ignoreFindings } from '../bytes/finding';
import type { Job, Progress } from '../bytes/job';
import type { LogFinding, RedoLog } from '../redo/log';
import { miniTransactions } from '../redo/mini-transactions';
import { directoryOfLog } from '../redo/open';
import { SYSTEM_SPACE_ID } from '../storage/space';
import { fixedName } from './data-files';
import { copiesInSystemSpace, type Copy } from './doublewrite';
import { applyFileChanges, type SpaceHistory } from './file-changes';
import { whyForeign } from './log-ownership';
import { PROGRESS_STEP, scanLog, type LogScan } from './log-scan';
import { PageRedo, type PendingRecord } from './page-redo';
import { RedoRun, type RedoObserver } from './redo-run';
import { addFinding, noRemarks, type RedoReport, type Remarks, type SkippedSpace } from './report';
import type { Tablespaces } from './tablespaces';
import { TornPages } from './torn-pages';

export interface RedoOptions {
  observer?: RedoObserver;
  /** If the caller has made it already. */
  scan?: LogScan;
  /** From .dblwr files. Those in the system tablespace are found here. */
  copies?: Copy[];
  /** How many records are held in memory at a time. */
  batchRecords?: number;
}

export interface RedoOutcome extends Remarks {
  redo: RedoReport;
  /** False if the log is another directory's, and nothing was done. */
  applied: boolean;
}

const BATCH_RECORDS = 40_000;
const BATCH_BYTES = 8 * 2 ** 20;

/** By space, then by page. */
type Batch = Map<number, Map<number, PendingRecord[]>>;

const sorted = <Value>(map: Map<number, Value>): [number, Value][] => [...map].sort(([a], [b]) => a - b);

class Application {
  private readonly pages: PageRedo;
  private readonly skipped = new Map<number, SkippedSpace>();
  private batch: Batch = new Map();

  constructor(
    private readonly run: RedoRun,
    private readonly scan: LogScan,
    private readonly histories: Map<number, SpaceHistory>,
    torn: TornPages,
  ) {
    this.pages = new PageRedo(run, torn, scan.end);
  }

  *applyAll(log: RedoLog, batchRecords: number): Job<void> {
    const { checkpoint, end: last } = this.scan;
    const progress = { done: 0, total: last - checkpoint, phase: 'Applying redo' };
    let held = 0;
    let batchStart = checkpoint;
    let count = 0;
    for (const { records, end, whole } of miniTransactions(log, checkpoint, ignoreFindings)) {
      if (!whole || end > last) break;
      for (const record of records) if (record.type.subject === 'page') this.hold({ record, end });
      held += records.length;
      progress.done = end - checkpoint;
      if (++count % PROGRESS_STEP === 0) yield progress;
      if (held < batchRecords && end - batchStart < BATCH_BYTES) continue;
      yield* this.applyBatch(progress);
      [held, batchStart] = [0, end];
    }
    yield* this.applyBatch(progress);
    this.pages.conclude();
    this.run.report.skipped = sorted(this.skipped).map(([, skipped]) => skipped);
  }

  private hold(pending: PendingRecord): void {
    const { record } = pending;
    const { space = 0, page = 0 } = record;
    const history = this.histories.get(space);
    if (this.run.spaces.pathOf(space) === undefined) {
      const reason = history?.dropped ? 'dropped' : 'absent';
      const skipped = this.skipped.get(space) ?? { space, name: history?.name ?? fixedName(space), records: 0, reason };
      this.skipped.set(space, skipped);
      skipped.records++;
      return this.run.observer?.({ kind: 'skipped', record, reason: 'no file' });
    }
    if (history && record.lsn < history.truncatedAt) {
      return this.run.observer?.({ kind: 'skipped', record, reason: 'truncated' });
    }
    let pages = this.batch.get(space);
    if (!pages) this.batch.set(space, (pages = new Map()));
    if (!pages.get(page)?.push(pending)) pages.set(page, [pending]);
  }

  /** Yields after each page. */
  private *applyBatch(progress: Progress): Job<void> {
    const { spaces, observer } = this.run;
    const batch = sorted(this.batch).map(([id, pages]) => ({ id, pages: sorted(pages) }));
    this.batch = new Map();
    observer?.({
      kind: 'grouped',
      pages: batch.flatMap(({ id, pages }) =>
        pages.map(([page, pending]) => ({ space: id, page, records: pending.map(({ record }) => record) })),
      ),
    });
    for (const { id, pages } of batch) {
      const [first] = pages;
      // Page 0 gives the file's size and its key, so the file is opened again after it.
      for (const part of first[0] === 0 ? [[first], pages.slice(1)] : [pages]) {
        const space = spaces.open(id);
        if (!space) continue;
        // The logged size of the system tablespace is that of its last file alone.
        this.pages.grow(space, id === SYSTEM_SPACE_ID ? 0 : (this.histories.get(id)?.size ?? 0));
        for (const [page, pending] of part) {
          this.pages.apply(space, page, pending);
          yield progress;
        }
        spaces.release(id);
      }
    }
  }
}

function reportLog(remarks: Remarks, { file, page, offset, code, message }: LogFinding): void {
  addFinding(remarks, { file: relative(directoryOfLog(file), file), page, offset, code, message });
}

/** The copies are read at once, since the system tablespace is closed and opened again as it changes. */
function systemCopies(spaces: Tablespaces): Copy[] {
  const system = spaces.open(SYSTEM_SPACE_ID);
  return (system ? copiesInSystemSpace(system.file) : []).map((copy) => {
    const bytes = copy.read();
    return { ...copy, read: () => bytes };
  });
}

/** Throws InputError, with nothing changed, if a log file that is needed is missing. The caller closes `log` and `spaces`. */
export function* applyRedo(log: RedoLog, spaces: Tablespaces, options: RedoOptions = {}): Job<RedoOutcome> {
  const { observer, copies = [], batchRecords = BATCH_RECORDS } = options;
  const scan = options.scan ?? (yield* scanLog(log, observer));
  const remarks = noRemarks();
  const run = new RedoRun(spaces, scan.checkpoint, remarks, observer);
  for (const finding of scan.findings) reportLog(remarks, finding);

  const foreign = whyForeign(log, scan, spaces);
  if (foreign) {
    const message = `The log is from another directory, or another time than the tablespaces, and was not applied: ${foreign}.`;
    reportLog(remarks, { file: log.files[0].path, page: 0, offset: 0, code: 'redo-foreign-log', message });
    return { ...remarks, redo: run.report, applied: false };
  }
  const torn = new TornPages(run, [...copies, ...systemCopies(spaces)]);
  const histories = applyFileChanges(run, scan, torn);
  torn.restoreAll();
  yield* new Application(run, scan, histories, torn).applyAll(log, batchRecords);
  for (const { space, indexId } of scan.corruptIndexes) {
    const message = `The server marked index ${indexId} as corrupt: it needs rebuilding.`;
    run.finding(space, { page: 0, offset: 0, code: 'index-corrupt', message });
  }
  const redo = { ...run.report, end: String(scan.end), miniTransactions: scan.miniTransactions };
  return { ...remarks, redo, applied: true };
}
