/** `verify` on every tablespace of a data directory, its redo log, and its files against its dictionary. */
import { relative, sep } from 'node:path';
import { DamageError, InputError } from '../../bytes/errors';
import type { Job } from '../../bytes/job';
import { counted } from '../../bytes/words';
import { TABLE_KINDS, type DataDirectory, type DirectoryFile } from '../../dictionary/data-directory';
import type { Handler } from '../handler';
import { OpenFile } from '../open-file';
import type { DirectoryVerdict, FileFinding, Params, Verdict } from '../protocol';
import { innoDbDirectory } from './directory';
import { verifyFile } from './verify';
import { verifyLog } from './verify-log';

const LISTED_FINDINGS = 10_000;

class Tally {
  readonly verdict: DirectoryVerdict = { files: 0, pages: 0, findings: [], findingCount: 0, skipped: [] };

  add(findings: FileFinding[], count = findings.length): void {
    this.verdict.findings.push(...findings.slice(0, LISTED_FINDINGS - this.verdict.findings.length));
    this.verdict.findingCount += count;
  }

  /** A file that needs a key, or has a format that we do not read, is not thereby damaged. */
  *attempt(file: string, check: Job<void>): Job<void> {
    try {
      yield* check;
    } catch (error) {
      if (!(error instanceof InputError || error instanceof DamageError)) throw error;
      if (error instanceof InputError && error.kind !== 'file') this.verdict.skipped.push(`${file}: ${error.message}`);
      else this.add([{ file, page: 0, offset: 0, code: 'file-unreadable', message: error.message }]);
    }
  }
}

function* verifySpace({ path, schema }: DirectoryFile, params: Params<'verifyDirectory'>): Job<Verdict> {
  const file = new OpenFile({ path, schema, keyring: params.file.keyring });
  try {
    return yield* verifyFile(file, params.checksumsOnly, params.threads);
  } finally {
    file.close();
  }
}

function* checkSpace(file: DirectoryFile, params: Params<'verifyDirectory'>, tally: Tally): Job<void> {
  const { pages, findings, findingCount, skipped } = yield* verifySpace(file, params);
  tally.verdict.files++;
  tally.verdict.pages += pages;
  tally.verdict.skipped.push(...skipped.map((what) => `${file.name}: ${what}`));
  tally.add(
    findings.map((finding) => ({ file: file.name, ...finding })),
    findingCount,
  );
}

function* checkLog(directory: DataDirectory, tally: Tally): Job<void> {
  const { findings, findingCount, skipped } = yield* verifyLog(directory.path);
  tally.verdict.files += directory.ofKind('redo').length;
  tally.verdict.skipped.push(...skipped);
  const named = findings.map(({ file, page, offset, code, message }) => {
    return { file: relative(directory.path, file).replaceAll(sep, '/'), page, offset, code, message };
  });
  tally.add(named, findingCount);
}

/** Turns a file's own progress into the directory's. */
function* asStep(job: Job<void>, nth: number, total: number, phase: string): Job<void> {
  for (const step of job) yield { done: nth + step.done / Math.max(1, step.total, step.done), total, phase };
}

export const verifyDirectory: Handler<'verifyDirectory'> = function* (_, params) {
  const directory = innoDbDirectory(params.file);
  const { outside, orphans, missing, notes } = yield* directory.survey();
  const tally = new Tally();
  const { skipped } = tally.verdict;
  skipped.push(...notes);
  for (const [{ name }, why] of orphans) skipped.push(`${name} against the dictionary, since it is orphaned. ${why}`);
  tally.add(
    missing.map(({ name, spaceId }) => {
      const message = `The dictionary has tablespace ${spaceId} in this file, but it is missing or is another tablespace.`;
      return { file: name, page: 0, offset: 0, code: 'file-missing', message };
    }),
  );
  // The first file of the system tablespace reads on into the later ones.
  const spaces = [...directory.ofKind('system').slice(0, 1), ...directory.ofKind('undo', ...TABLE_KINDS), ...outside];
  for (const [nth, file] of spaces.entries())
    yield* asStep(tally.attempt(file.name, checkSpace(file, params, tally)), nth, spaces.length, file.name);
  const [log] = directory.ofKind('redo');
  if (log) yield* tally.attempt(log.name, checkLog(directory, tally));
  const passing = directory.ofKind('temporary', 'doublewrite').length;
  if (passing > 0)
    skipped.push(`${counted(passing, 'temporary or doublewrite file')}, whose pages may be stale or torn.`);
  return tally.verdict;
};
