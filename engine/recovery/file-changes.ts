/**
 * Repeats what the log says of whole files. A server logs such a change before it makes it, so the
 * directory may show any of them as done or not; a tablespace is known by its id, never by its name.
 */
import { parseSpaceFlags } from '../page/space-format';
import { lsnOfPage } from '../redo/apply/redo-page';
import type { FileChange } from '../redo/records/change';
import { pathWithin } from './data-files';
import type { LogScan } from './log-scan';
import type { RedoRun } from './redo-run';
import type { FileOperation } from './report';
import type { TornPages } from './torn-pages';

/** What the log says of one tablespace. */
export interface SpaceHistory {
  name?: string;
  dropped: boolean;
  /** Records from before this LSN are for the table as it was before a TRUNCATE of MySQL 5.7. */
  truncatedAt: number;
  /** Some of its pages were written without redo. */
  bulkLoaded: boolean;
  /** The size in bytes that its file was grown to. */
  size: number;
}

function spaceHistories({ fileChanges }: LogScan): Map<number, SpaceHistory> {
  const histories = new Map<number, SpaceHistory>();
  for (const { space, change } of fileChanges) {
    const history = histories.get(space) ?? { dropped: false, truncatedAt: 0, bulkLoaded: false, size: 0 };
    histories.set(space, history);
    if ('path' in change) history.name = 'newPath' in change ? change.newPath : change.path;
    if (change.kind === 'file-delete') history.dropped = true;
    if (change.kind === 'file-truncate') history.truncatedAt = change.lsn;
    if (change.kind === 'index-load') history.bulkLoaded = true;
    if (change.kind === 'file-extend') history.size = change.offset + change.length;
  }
  return histories;
}

function record(run: RedoRun, operation: FileOperation): void {
  run.report.files.push(operation);
  run.observer?.({ kind: 'file', ...operation });
}

function rename(run: RedoRun, space: number, change: Extract<FileChange, { kind: 'file-rename' }>): void {
  const from = run.spaces.pathOf(space);
  if (from === undefined || from !== pathWithin(change.path)) return;
  const to = pathWithin(change.newPath);
  if (to === undefined) run.remarks.notes.push(`${from} keeps its name: the log's new one is outside the directory.`);
  if (to === undefined || run.spaces.at(to)) return;
  run.spaces.rename(space, to);
  record(run, { action: 'renamed', space, file: to, from });
}

/** DISCARD and IMPORT TABLESPACE delete a file and bring in another under the same id, whose pages get the LSN of that moment. */
function isImportedSince({ spaces }: RedoRun, id: number, lsn: number): boolean {
  const space = spaces.open(id);
  const isNewer = space !== undefined && space.pageCount > 0 && lsnOfPage(space.read(0)) > lsn;
  spaces.release(id);
  return isNewer;
}

/** Gives a file to a tablespace that has none: the one of its name if no page of that is sound, or else a new one. */
function provide(run: RedoRun, space: number, history: SpaceHistory, flags: number | undefined, torn: TornPages): void {
  const path = pathWithin(history.name ?? '');
  const present = path === undefined ? undefined : run.spaces.at(path);
  if (path === undefined || present?.identity || (!present && flags === undefined)) return;
  const format = flags === undefined ? torn.formatOf(space) : parseSpaceFlags(flags);
  if (!format) return;
  run.spaces.adopt(path, { id: space, format });
  if (!present) record(run, { action: 'created', space, file: path });
  if (flags !== undefined && history.bulkLoaded) {
    const message = 'The file was made from the log alone, but an index of it was built without redo, and is lost.';
    run.finding(space, { page: 0, offset: 0, code: 'redo-bulk-load', message });
  }
}

export function applyFileChanges(run: RedoRun, scan: LogScan, torn: TornPages): Map<number, SpaceHistory> {
  const histories = spaceHistories(scan);
  const createdWith = new Map<number, number>();
  for (const { space, lsn, change } of scan.fileChanges) {
    const file = run.spaces.pathOf(space);
    if (change.kind === 'file-create') createdWith.set(space, change.flags);
    if (change.kind === 'file-rename') rename(run, space, change);
    if (change.kind === 'file-delete' && file !== undefined && !isImportedSince(run, space, lsn)) {
      run.spaces.remove(space);
      record(run, { action: 'deleted', space, file });
    }
  }
  for (const [space, history] of histories) {
    if (!history.dropped && run.spaces.pathOf(space) === undefined) {
      provide(run, space, history, createdWith.get(space), torn);
    }
  }
  return histories;
}
