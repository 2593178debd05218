/** Writes a recovered copy of a data directory: copy the tablespaces, apply redo, finish the transactions. */
import { statSync } from 'node:fs';
import { join, posix } from 'node:path';
import { InputError } from '../bytes/errors';
import type { Job } from '../bytes/job';
import { directWriter } from '../bytes/page-writer';
import { fileSource, type ByteSource } from '../bytes/source';
import { fileHeader } from '../page/file-header';
import { isDirectory } from '../dictionary/data-directory';
import { openLog } from '../redo/open';
import type { RedoLog } from '../redo/log';
import { SYSTEM_SPACE_ID } from '../storage/space';
import { applyRedo, type RedoOptions, type RedoOutcome } from './apply-redo';
import { doublewriteFiles, findDataFiles, type DataFiles } from './data-files';
import { copiesInFile } from './doublewrite';
import { scanLog } from './log-scan';
import { checkedOutput, Draft } from './output';
import { addFinding, type RecoveryReport } from './report';
import { finishTransactions } from './rollback/after-redo';
import { Tablespaces } from './tablespaces';

export interface RecoverOptions extends Pick<RedoOptions, 'observer' | 'batchRecords'> {
  /** Leaves the change buffer and open transactions as they are. */
  redoOnly?: boolean;
  keyring?: string;
}

/** What describes tables before MySQL 8, and goes with them. */
const DEFINITIONS = /(\.frm|\.par|(^|\/)db\.opt)$/;
/** A server leaves such a file while it truncates a table (5.7) or an undo tablespace. */
const TRUNCATION = /^(ib_\d+_\d+|undo_\d+)_trunc\.log$/;

function filesToCopy({ spaces, systemParts, others }: DataFiles): string[] {
  const tables = new Set(spaces.map(({ path }) => path));
  const isSchema = (path: string): boolean => path.endsWith('.sql') && tables.has(path.replace(/sql$/, 'ibd'));
  return [...tables, ...systemParts, ...others.filter((path) => DEFINITIONS.test(path) || isSchema(path))];
}

function* copyAll(directory: string, files: string[], draft: Draft): Job<void> {
  const total = files.reduce((sum, file) => sum + statSync(join(directory, file)).size, 0);
  let done = 0;
  for (const file of files) {
    for (const length of draft.copy(directory, file)) yield { done: (done += length), total, phase: 'Copying' };
  }
}

function* redoCopy(
  directory: string,
  found: DataFiles,
  log: RedoLog,
  spaces: Tablespaces,
  options: RedoOptions,
): Job<RedoOutcome> {
  const sources = new Map<string, ByteSource>();
  try {
    for (const path of doublewriteFiles(found)) sources.set(path, fileSource(join(directory, path)));
    const copies = [...sources].flatMap(([path, source]) => copiesInFile(path, source));
    return yield* applyRedo(log, spaces, { ...options, copies });
  } finally {
    for (const source of sources.values()) source.close();
  }
}

function remarkOnFiles(found: DataFiles, spaces: Tablespaces, report: RecoveryReport): void {
  for (const { path, of } of found.duplicates) report.notes.push(`${path} was left out: it is another copy of ${of}.`);
  for (const path of found.others.filter((each) => each.endsWith('.isl'))) {
    report.notes.push(`${path} points to a tablespace outside the directory, which was left out.`);
  }
  const atStart = { page: 0, offset: 0 };
  for (const file of found.others.filter((path) => TRUNCATION.test(posix.basename(path)))) {
    const message = 'The server was killed in the middle of a truncation, which only it can finish.';
    addFinding(report, { file, ...atStart, code: 'truncation-unfinished', message });
  }
  for (const { path: file, identity } of spaces.list()) {
    const message = 'No page of the file is sound and the log does not create it, so it was only copied.';
    if (!identity) addFinding(report, { file, ...atStart, code: 'tablespace-unknown', message });
    // Pages that the log makes afresh need no key to be read, so recovery can get this far without one.
    const lacksKey = identity?.format.encrypted && spaces.options.keyring === undefined;
    if (lacksKey && report.redo.spaces.some((each) => each.file === file && each.pageWrites > 0)) {
      report.notes.push(`${file} is encrypted, but with no keyring its new pages were written in the clear.`);
    }
  }
}

/** A server that finds no log files starts new ones at this LSN, as after a clean shutdown. */
function markFlushed(spaces: Tablespaces, lsn: string): void {
  const system = spaces.open(SYSTEM_SPACE_ID);
  if (!system || system.pageCount === 0) return;
  const pageZero = system.read(0);
  fileHeader.flushLsn.write(directWriter, pageZero, BigInt(lsn));
  system.write(0, pageZero);
  spaces.release(SYSTEM_SPACE_ID);
}

export function* recover(directory: string, out: string, options: RecoverOptions = {}): Job<RecoveryReport> {
  if (!isDirectory(directory)) throw new InputError('file', `${directory} is not a folder. Choose a data directory.`);
  const place = checkedOutput(directory, out);
  const log = openLog(directory);
  let draft: Draft | undefined;
  let spaces: Tablespaces | undefined;
  try {
    const scan = yield* scanLog(log, options.observer);
    const found = findDataFiles(directory, scan.names);
    if (found.spaces.length === 0) {
      throw new InputError('file', `${directory} holds a log but no tablespace. Choose the whole data directory.`);
    }
    draft = new Draft(place);
    const copied = filesToCopy(found);
    yield* copyAll(directory, copied, draft);

    spaces = new Tablespaces(draft.path, found, { keyring: options.keyring });
    const { applied, ...outcome } = yield* redoCopy(directory, found, log, spaces, { ...options, scan });
    const unchanged = copied.filter((file) => !found.spaces.some(({ path }) => path === file));
    const files = [...spaces.list().map(({ path }) => path), ...unchanged].sort();
    const report: RecoveryReport = { out, files, ...outcome };
    remarkOnFiles(found, spaces, report);
    if (applied) markFlushed(spaces, report.redo.end);
    if (applied && !options.redoOnly) report.rollback = yield* finishTransactions(spaces, report);
    spaces.close();
    draft.publish();
    return report;
  } finally {
    log.close();
    spaces?.close();
    draft?.discard();
  }
}
