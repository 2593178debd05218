/** From a path to a log: one file for what it holds, or the files of a data directory. */
import { readdirSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { InputError } from '../bytes/errors';
import { isZero } from '../bytes/field';
import { fileSource, readRange, unreadable, type ByteSource } from '../bytes/source';
import { isDirectory } from '../dictionary/data-directory';
import { LOG_FILE_HEADER_SIZE } from './layout';
import { RedoLog } from './log';
import { LogFile } from './log-file';

const REDO_FOLDER = '#innodb_redo';
/** Spare files end in `_tmp`, and ib_logfile101 is a log that was still being created. */
const NAME_PATTERNS = [/^#ib_redo(\d+)$/, /^ib_logfile(\d{1,2})$/];

function logsIn(directory: string, pattern: RegExp): string[] {
  const numberOf = (name: string): number => Number(pattern.exec(name)?.[1]);
  try {
    return readdirSync(directory)
      .filter((name) => pattern.test(name))
      .sort((a, b) => numberOf(a) - numberOf(b))
      .map((name) => join(directory, name));
  } catch (error) {
    throw unreadable(directory, error);
  }
}

/** The log files of a data directory, or of a folder that holds only them, in order. */
export function logPaths(directory: string): string[] {
  const folders = [join(directory, REDO_FOLDER), directory].filter(isDirectory);
  const sets = folders.flatMap((folder) => NAME_PATTERNS.map((pattern) => logsIn(folder, pattern)));
  return sets.find((paths) => paths.length > 0) ?? [];
}

/** The data directory that a path names, or that a log file lies in. */
export function directoryOfLog(path: string): string {
  const folder = isDirectory(path) ? path : dirname(path);
  return basename(folder) === REDO_FOLDER ? dirname(folder) : folder;
}

/** A ring's later files have no header until the log first reaches them. */
const isUnwritten = (source: ByteSource): boolean => isZero(readRange(source, 0, LOG_FILE_HEADER_SIZE));

/** A log over open files, which it closes with itself, or at once if it cannot be read. */
function logOn(sources: Map<string, ByteSource>, isRing: boolean): RedoLog {
  try {
    const all = [...sources];
    const written = all.filter(([, source]) => !isUnwritten(source));
    if (written.length === 0 && all[0][1].size > 0) {
      const remedy = isRing ? 'Use another copy.' : 'Open the first log file, or the data directory.';
      throw new InputError('file', `${all[0][0]} starts with nothing but zeros: no log was written to it. ${remedy}`);
    }
    const files = (written.length > 0 ? written : all).map(([path, source]) => new LogFile(path, source));
    for (const [, source] of all) if (!files.some((file) => file.source === source)) source.close();
    return new RedoLog(files, isRing);
  } catch (error) {
    for (const source of sources.values()) source.close();
    throw error;
  }
}

/** The caller closes it. */
export function openLog(path: string): RedoLog {
  const isRing = isDirectory(path);
  const paths = isRing ? logPaths(path) : [path];
  if (paths.length === 0) {
    throw new InputError(
      'file',
      `${path} holds no ib_logfile or #innodb_redo/#ib_redo files. Choose a data directory.`,
    );
  }
  const sources = new Map<string, ByteSource>();
  try {
    for (const each of paths) sources.set(each, fileSource(each));
  } catch (error) {
    for (const source of sources.values()) source.close();
    throw error;
  }
  return logOn(sources, isRing);
}
