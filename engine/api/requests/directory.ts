import { statSync } from 'node:fs';
import { dirname } from 'node:path';
import { InputError } from '../../bytes/errors';
import type { Job } from '../../bytes/job';
import { unreadable } from '../../bytes/source';
import { DataDirectory, dataDirectoryOf, isDirectory, type DirectoryFile } from '../../dictionary/data-directory';
import { decodeFileName } from '../../dictionary/file-name';
import { namesOfFile } from '../../dictionary/sources';
import type { Handlers } from '../handler';
import type { DirectoryEntry, DirectoryInfo, FileRef, FileState } from '../protocol';
import { directoryNodes, type PlacedEntry } from './directory-tree';
import { isLogFile, pathOfSpace } from './redo/common';

/** The directory that a reference names, or that its file lies in. */
export function directoryOf({ path, keyring }: FileRef): DataDirectory {
  if (isDirectory(path)) return new DataDirectory(path, keyring);
  if (sizeOf(path) === undefined) throw unreadable(path, { code: 'ENOENT' });
  return new DataDirectory(dataDirectoryOf(path) ?? dirname(path), keyring);
}

/** Refuses a folder that has nothing of InnoDB's. */
export function innoDbDirectory(ref: FileRef): DataDirectory {
  const directory = directoryOf(ref);
  if (directory.files.some(({ kind }) => kind !== 'other')) return directory;
  throw new InputError(
    'file',
    `${directory.path} is a directory with no InnoDB file. Choose a data directory: the folder that has ibdata1.`,
  );
}

function sizeOf(path: string): number | undefined {
  try {
    return statSync(path).size;
  } catch {
    return undefined;
  }
}

function namesOf({ folder, kind, name }: DirectoryFile): Pick<DirectoryEntry, 'database' | 'table' | 'partition'> {
  if (folder === undefined) return {};
  const database = decodeFileName(folder);
  const isTables = kind === 'table' || /\.(frm|par|isl|cf[gp]|MY[DI]|MA[DI]|CS[VM]|MRG|ARZ|TRG)$/.test(name);
  if (!isTables) return { database };
  const { name: table, partition } = namesOfFile(name);
  return { database, table, partition };
}

function* describeDirectory(ref: FileRef): Job<DirectoryInfo> {
  const directory = innoDbDirectory(ref);
  const survey = yield* directory.survey();
  const place = (file: DirectoryFile, spaceId?: number, state?: FileState, why?: string): PlacedEntry => ({
    // The system tablespace opens by its first file.
    ref: { path: (file.kind === 'system' ? directory.ofKind('system')[0] : file).path, schema: file.schema },
    entry: {
      file: file.name,
      kind: file.kind,
      meaning: why ? `${file.meaning} ${why}` : file.meaning,
      size: state === 'missing' ? undefined : sizeOf(file.path),
      spaceId,
      ...namesOf(file),
      state,
    },
  });
  const files = [
    ...[...directory.files, ...survey.outside].map((file) => {
      const why = survey.orphans.get(file);
      return place(file, directory.spaceIdOf(file), why ? 'orphaned' : undefined, why);
    }),
    ...survey.missing.map((file) => place(file, file.spaceId, 'missing', 'The dictionary has it, but it is not here.')),
  ];
  return {
    kind: 'directory',
    path: directory.path,
    dictionary: survey.register?.source,
    files: files.map(({ entry }) => entry),
    nodes: directoryNodes(directory, survey, files),
    notes: survey.notes,
  };
}

export const directoryHandlers: Handlers<'directory' | 'spacePath'> = {
  directory: (_, { file }) => describeDirectory(file),
  spacePath(_, { file, spaceId }) {
    const directory = directoryOf(file);
    const fromLog = !isDirectory(file.path) && isLogFile(file.path) ? pathOfSpace(file.path, spaceId) : undefined;
    const found = fromLog ?? directory.fileOfSpace(spaceId)?.path;
    if (found) return found;
    const expected = directory.register()?.spaces.find((space) => space.spaceId === spaceId);
    const what = expected ? `Tablespace ${spaceId} (${expected.path})` : `Tablespace ${spaceId}`;
    throw new InputError('file', `${what} is not in ${directory.path}. Put its file there, unless it was dropped.`);
  },
};
