import {
  closeSync,
  existsSync,
  ftruncateSync,
  mkdirSync,
  openSync,
  readdirSync,
  readFileSync,
  writeSync,
} from 'node:fs';
import { dirname, join, relative } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { cached } from './cache';
import { corpusDir } from './project';
import { parseJsonLines, type Row } from './rows';

export type CorpusName = 'public' | 'recorded';

/** An entry of a corpus's manifest.json, whose spelling it keeps. */
export interface CorpusCase {
  corpus: CorpusName;
  dir: string;
  kind: string;
  server_version: string;
  features: string[];
  /** Absent where the case is a whole data directory. */
  file?: string;
  page_size?: number;
  physical_page_size?: number;
  row_format?: string;
  row_count?: number | null;
  /** Present if the case has expected rows. */
  rows_sha256?: string;
  columns?: string[];
  virtual_columns?: string[];
  /** Shared by the partitions of one table. */
  group?: string;
  /** Set where one file holds several tables. */
  table?: string;
  tables?: { name: string; file: string; row_count: number; pages_behind: number }[];
  keyring?: string;
  deleted_count?: number;
  deleted_surviving?: number;
  source_repo?: string;
}

export interface UnpackedCase {
  /** The case's folder with every file gunzipped. Other tests share it: copy a file before changing it. */
  dir: string;
  /** The case's main file, beside its sibling partitions if it has any; `dir` for a data directory. */
  file: string;
  /** `table.sql`, if there is one. */
  schema?: string;
  keyring?: string;
}

/** Empty where the corpus is absent, so that `describeWith` can report that instead. */
export function corpusCases(corpus: CorpusName): CorpusCase[] {
  const manifest = join(corpusDir, corpus, 'manifest.json');
  if (!existsSync(manifest)) return [];
  return JSON.parse(readFileSync(manifest, 'utf8')).map((entry: object) => ({ ...entry, corpus }));
}

export function corpusCase(corpus: CorpusName, dir: string): CorpusCase {
  const found = corpusCases(corpus).find((entry) => entry.dir === dir);
  if (!found) throw new Error(`The ${corpus} corpus has no case ${dir}.`);
  return found;
}

export function unpack(entry: CorpusCase): UnpackedCase {
  const source = sourceDir(entry);
  const dir = cached(join('corpus', entry.corpus, entry.dir), (draft) => {
    for (const item of readdirSync(source, { recursive: true, withFileTypes: true })) {
      const path = join(item.parentPath, item.name);
      if (item.isFile()) unpackFile(path, join(draft, relative(source, path)));
    }
  });
  const schema = join(dir, 'table.sql');
  return {
    dir,
    file: join(entry.group ? unpackGroup(entry.corpus, entry.group) : dir, withoutGz(entry.file ?? '')),
    schema: existsSync(schema) ? schema : undefined,
    keyring: entry.keyring && join(dir, withoutGz(entry.keyring)),
  };
}

/** The server's answer to `SELECT *`, or the rows of another file of the case, such as `deleted.jsonl`. */
export function expectedRows(entry: CorpusCase, name?: string): Row[] {
  const path = join(sourceDir(entry), name ?? (entry.table ? `${entry.table}.rows.jsonl` : 'rows.jsonl'));
  return parseJsonLines(readUnpacked(existsSync(path) ? path : `${path}.gz`).toString());
}

/** Like `expectedRows`, but without the virtual columns, which no file stores. */
export function expectedStoredRows(entry: CorpusCase): Row[] {
  const isStored = (position: number) => !entry.virtual_columns?.includes(entry.columns![position]);
  return expectedRows(entry).map((row) => row.filter((_, position) => isStored(position)));
}

function unpackGroup(corpus: CorpusName, group: string): string {
  return cached(join('corpus', 'groups', group), (draft) => {
    for (const member of corpusCases(corpus).filter((entry) => entry.group === group)) {
      unpackFile(join(sourceDir(member), member.file!), join(draft, member.file!));
    }
  });
}

function sourceDir(entry: CorpusCase): string {
  return join(corpusDir, entry.corpus, entry.dir);
}

function withoutGz(path: string): string {
  return path.replace(/\.gz$/, '');
}

function readUnpacked(path: string): Buffer {
  return path.endsWith('.gz') ? gunzipSync(readFileSync(path)) : readFileSync(path);
}

const zeros = Buffer.alloc(64 * 1024);

/** Runs of zeros become holes: log, undo and doublewrite files are mostly that. */
function unpackFile(source: string, target: string): void {
  const bytes = readUnpacked(source);
  mkdirSync(dirname(target), { recursive: true });
  const file = openSync(withoutGz(target), 'w');
  ftruncateSync(file, bytes.length);
  for (let offset = 0; offset < bytes.length; offset += zeros.length) {
    const chunk = bytes.subarray(offset, offset + zeros.length);
    if (!chunk.equals(zeros)) writeSync(file, chunk, 0, chunk.length, offset);
  }
  closeSync(file);
}
