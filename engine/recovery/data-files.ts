/** Finds the files of a data directory, and tells tablespaces by their bytes. Paths are relative to it, with `/`. */
import { readdirSync, statSync } from 'node:fs';
import { join, posix } from 'node:path';
import { InputError } from '../bytes/errors';
import { fileSource, readRange, unreadable, type ByteSource } from '../bytes/source';
import { checkPage } from '../page/checksum';
import { fileHeader } from '../page/file-header';
import { fspHeader } from '../page/fsp-header';
import { parseSpaceFlags, type SpaceFormat } from '../page/space-format';
import { identify } from '../space/identify';

export interface SpaceIdentity {
  id: number;
  format: SpaceFormat;
}

export interface SpaceFile {
  path: string;
  /** Absent if no page of the file is sound, as just after its creation. */
  identity?: SpaceIdentity;
}

export interface DataFiles {
  spaces: SpaceFile[];
  /** ibdata2 and so on, in order. */
  systemParts: string[];
  /** The files that are no tablespaces. */
  others: string[];
  /** Files that hold the same tablespace as one in `spaces`. */
  duplicates: { path: string; of: string }[];
}

const TABLESPACE = /(\.ib[du]$|^ibdata1$|^undo_?\d{3}$)/;
const SYSTEM_PART = /^ibdata([2-9]|\d\d+)$/;
const DOUBLEWRITE = /\.dblwr$/;
/** Databases are one level down; undo and general tablespaces may have been put a little deeper. */
const MAX_DEPTH = 3;

function filesUnder(directory: string, folder = '', depth = 0): string[] {
  let names: string[];
  try {
    names = readdirSync(join(directory, folder)).sort();
  } catch (error) {
    if (posix.basename(folder) === 'lost+found') return [];
    throw unreadable(join(directory, folder), error);
  }
  return names.flatMap((name) => {
    const path = posix.join(folder, name);
    const status = statSync(join(directory, path), { throwIfNoEntry: false });
    if (!status?.isDirectory()) return status?.isFile() ? [path] : [];
    return depth < MAX_DEPTH && !/^[.#]/.test(name) ? filesUnder(directory, path, depth + 1) : [];
  });
}

/** A tablespace created after the checkpoint has only a stub of page 0: its id and its flags. */
export function identifySpace(source: ByteSource): SpaceIdentity | undefined {
  const head = readRange(source, 0, fspHeader.end);
  const format = head.length === fspHeader.end ? parseSpaceFlags(fspHeader.flags.read(head)) : undefined;
  const isSound = format && checkPage(readRange(source, 0, format.physicalSize), format).state === 'valid';
  if (isSound && fileHeader.pageNo.read(head) === 0) return { id: fspHeader.spaceId.read(head), format };
  const found = identify(source);
  return found?.layout === 'tablespace' ? { id: found.spaceId, format: found.format } : undefined;
}

function identifyFile(directory: string, path: string): SpaceFile {
  const source = fileSource(join(directory, path));
  try {
    return { path, identity: identifySpace(source) };
  } finally {
    source.close();
  }
}

/** A server spells a dot or a space in a name with `@`, and keeps a table one folder down. */
const isServerName = (path: string): boolean => /^([\w@#$]+\/)?[\w@#$]+(\.ib[du])?$/.test(path);

/** Of files with the same tablespace, such as a table and a copy of it, the one that the server used. */
function original(directory: string, copies: SpaceFile[], loggedNames: ReadonlySet<string>): SpaceFile {
  const tests = [(path: string): boolean => loggedNames.has(path), isServerName];
  const likeliest = tests.reduce((left, test) => {
    const passing = left.filter(({ path }) => test(path));
    return passing.length > 0 ? passing : left;
  }, copies);
  if (likeliest.length === 1) return likeliest[0];
  const [a, b] = likeliest;
  throw new InputError(
    'file',
    `${a.path} and ${b.path} in ${directory} both hold tablespace ${a.identity?.id}. Move the copy out of the directory.`,
  );
}

/** `loggedNames` are the paths that the log gives to tablespaces. */
export function findDataFiles(directory: string, loggedNames: ReadonlySet<string> = new Set()): DataFiles {
  const paths = filesUnder(directory);
  const isSpace = (path: string): boolean => TABLESPACE.test(posix.basename(path));
  const byId = new Map<number | string, SpaceFile[]>();
  for (const file of paths.filter(isSpace).map((path) => identifyFile(directory, path))) {
    const key = file.identity?.id ?? file.path;
    byId.set(key, [...(byId.get(key) ?? []), file]);
  }
  const found: DataFiles = {
    spaces: [],
    systemParts: paths.filter((path) => SYSTEM_PART.test(path)).sort((a, b) => a.length - b.length),
    others: paths.filter((path) => !isSpace(path) && !SYSTEM_PART.test(path)),
    duplicates: [],
  };
  for (const copies of byId.values()) {
    const kept = original(directory, copies, loggedNames);
    found.spaces.push(kept);
    for (const copy of copies) if (copy !== kept) found.duplicates.push({ path: copy.path, of: kept.path });
  }
  return found;
}

const FIXED_NAMES = new Map([
  [0, 'ibdata1'],
  [0xfffffffe, 'mysql.ibd'],
]);

/** The file of a tablespace that has the same id in every data directory. */
export const fixedName = (id: number): string | undefined => FIXED_NAMES.get(id);

export const doublewriteFiles = ({ others }: DataFiles): string[] => others.filter((path) => DOUBLEWRITE.test(path));

/** A path from the log as one within the data directory. Undefined if it leads anywhere else, or names no tablespace. */
export function pathWithin(logged: string): string | undefined {
  const path = posix.normalize(logged.replaceAll('\\', '/'));
  const leaves = posix.isAbsolute(path) || path.split('/').includes('..') || path.includes(':');
  return leaves || !TABLESPACE.test(posix.basename(path)) ? undefined : path;
}
