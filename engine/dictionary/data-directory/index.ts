/**
 * A data directory at rest. Its files are told by name; only tablespaces are opened, for their
 * space ids, and the dictionary only when somebody asks which files it expects.
 */
import { existsSync } from 'node:fs';
import { basename, dirname, isAbsolute, join, resolve } from 'node:path';
import { unlessUnusable } from '../../bytes/errors';
import { FindingList } from '../../bytes/finding';
import type { Job } from '../../bytes/job';
import { fileSource, readSmallFile } from '../../bytes/source';
import { spaceIdOf } from '../../space/identify';
import { openTablespace } from '../../space/open';
import { GENERAL_TABLESPACE, purposeOf, type FileKind } from './file-kinds';
import { listDirectory, stemOf, TABLE_KINDS, type DirectoryFile } from './listing';
import { registerOfDictionary, registerOfSystem, type Register, type RegisteredSpace } from './register';

export { SYSTEM_DATABASES, type FileKind } from './file-kinds';
export * from './listing';
export type { Register, RegisteredSpace } from './register';

const SPACE_KINDS: FileKind[] = ['system', 'undo', 'temporary', ...TABLE_KINDS];
const MAX_LINK_BYTES = 2 ** 20;

/** The directory's files held against its dictionary. */
export interface Survey {
  register?: Register;
  /** Tablespaces that lie elsewhere, by an .isl file or the dictionary's word. */
  outside: DirectoryFile[];
  /** On disk, but not in the dictionary, each with a sentence that says how. */
  orphans: Map<DirectoryFile, string>;
  /** In the dictionary, but not on disk. */
  missing: (DirectoryFile & { spaceId: number })[];
  /** Why no file is judged, where none is. */
  notes: string[];
}

export class DataDirectory {
  readonly files: DirectoryFile[];
  /** Their folders, as spelled on disk. */
  readonly databases: string[];
  private readonly closed: string[];
  private readonly spaceIds = new Map<string, number | undefined>();
  private dictionary?: { register?: Register; notes: string[] };

  constructor(
    readonly path: string,
    private readonly keyring?: string,
  ) {
    ({ files: this.files, databases: this.databases, closed: this.closed } = listDirectory(path));
  }

  ofKind(...kinds: FileKind[]): DirectoryFile[] {
    return this.files.filter(({ kind }) => kinds.includes(kind));
  }

  /** Undefined for a file that is no tablespace or cannot be read. */
  spaceIdOf({ path, kind }: DirectoryFile): number | undefined {
    if (kind === 'system') return 0;
    if (!SPACE_KINDS.includes(kind)) return undefined;
    const read = (): number | undefined => {
      const source = fileSource(path);
      try {
        return spaceIdOf(source);
      } finally {
        source.close();
      }
    };
    if (!this.spaceIds.has(path)) this.spaceIds.set(path, unlessUnusable(read));
    return this.spaceIds.get(path);
  }

  /** Of several files with one id, such as a table and a copy of it, the one that the dictionary names. */
  fileOfSpace(spaceId: number): DirectoryFile | undefined {
    if (spaceId === 0) return this.ofKind('system')[0];
    const hasId = (file: DirectoryFile): boolean => this.spaceIdOf(file) === spaceId;
    const found = this.files.filter(hasId);
    if (found.length === 1) return found[0];
    const registered = this.register()?.spaces.find((space) => space.spaceId === spaceId);
    return found.find(({ name }) => name === registered?.path) ?? found[0] ?? this.outside().find(hasId);
  }

  /** Undefined if the dictionary is absent or cannot be read whole: half of one would make orphans of sound files. */
  register(): Register | undefined {
    return (this.dictionary ??= this.readDictionary()).register;
  }

  private readDictionary(): { register?: Register; notes: string[] } {
    const [file] = [...this.ofKind('dictionary'), ...this.ofKind('system')];
    const damage = new FindingList(1);
    let why = file ? 'mysql.ibd, which is the dictionary, is absent.' : 'There is no ibdata1 or mysql.ibd.';
    const read = (): Register | undefined => {
      const space = openTablespace(file.path, this.keyring);
      try {
        return (file.kind === 'system' ? registerOfSystem : registerOfDictionary)(space, damage.report);
      } finally {
        space.source.close();
      }
    };
    if (file?.kind === 'dictionary') why = "mysql.ibd lacks the dictionary's tables.";
    const register = file && unlessUnusable(read, (message) => (why = message));
    if (register && damage.findingCount === 0) return { register, notes: [] };
    if (damage.findingCount > 0) why = `The dictionary in ${file.name} is damaged: ${damage.findings[0].message}`;
    return { notes: [`Orphaned and missing files cannot be told. ${why}`] };
  }

  /** What a file at a path from the dictionary is, whether or not it is there. */
  private expected({ path, ownedByTable }: Pick<RegisteredSpace, 'path' | 'ownedByTable'>): DirectoryFile {
    const [fileName, folder] = path.split('/').reverse();
    const inside = !isAbsolute(path) && !/^\w:/.test(path);
    const inDatabase = folder !== undefined && ownedByTable;
    const purpose = purposeOf(fileName, inDatabase);
    const frm = inDatabase && !inside ? join(this.path, folder, `${stemOf(fileName).split(/#p#/i)[0]}.frm`) : undefined;
    return {
      ...(purpose.kind === 'other' ? GENERAL_TABLESPACE : purpose),
      path: inside ? join(this.path, path) : path,
      name: path,
      schema: frm && existsSync(frm) ? frm : undefined,
      folder: inDatabase ? folder : undefined,
    };
  }

  private outside(): DirectoryFile[] {
    const linked = this.files
      .filter(({ name }) => name.endsWith('.isl'))
      .flatMap(
        ({ path }) => unlessUnusable(() => readSmallFile(path, 'a link', MAX_LINK_BYTES).toString().trim()) ?? [],
      );
    const known = new Set(this.files.map(({ path }) => resolve(path)));
    const ids = new Set(this.files.map((file) => this.spaceIdOf(file)));
    const absent = this.register()?.spaces.filter(({ spaceId }) => !ids.has(spaceId)) ?? [];
    const links = linked.filter((path) => !absent.some((space) => space.path === path));
    return [
      ...absent,
      ...links.map((path) => ({ path, ownedByTable: this.databases.includes(basename(dirname(path))) })),
    ]
      .filter(({ path }) => /\.ib[du]$|undo_\d+$/.test(path))
      .map((space) => this.expected(space))
      .filter(({ path }) => !known.has(resolve(path)) && existsSync(path));
  }

  *survey(): Job<Survey> {
    for (const [done, file] of this.files.entries()) {
      this.spaceIdOf(file);
      if (done % 64 === 0) yield { done, total: this.files.length, phase: 'Space ids' };
    }
    const register = this.register();
    const outside = this.outside();
    const closed = this.closed.map((folder) => `The folder ${folder} cannot be listed.`);
    const survey = { register, outside, notes: [...(this.dictionary?.notes ?? []), ...closed] };
    const all = [...this.files, ...outside];
    const names = new Map(all.map((file) => [file.name, file]));
    const ids = new Set(all.map((file) => this.spaceIdOf(file)));
    const isThere = ({ spaceId, path }: RegisteredSpace): boolean => {
      const file = names.get(path);
      // An undo tablespace takes a new id at each truncation, and an unreadable file is damaged rather than missing.
      return ids.has(spaceId) || (file !== undefined && (file.kind === 'undo' || this.spaceIdOf(file) === undefined));
    };
    const missing = (register?.spaces ?? [])
      .filter((space) => !space.discarded && !isThere(space) && !this.closed.includes(space.path.split('/')[0]))
      .map((space) => ({ ...this.expected(space), spaceId: space.spaceId }));
    return { ...survey, missing, orphans: register ? this.orphansAmong(names, register) : new Map() };
  }

  private orphansAmong(names: Map<string, DirectoryFile>, { spaces }: Register): Map<DirectoryFile, string> {
    const byId = new Map(spaces.map((space) => [space.spaceId, space]));
    const orphans = new Map<DirectoryFile, string>();
    for (const file of names.values()) {
      const spaceId = this.spaceIdOf(file);
      if (spaceId === undefined || file.kind === 'dictionary' || !TABLE_KINDS.includes(file.kind)) continue;
      const registered = byId.get(spaceId);
      const owner = registered && names.get(registered.path);
      if (!registered) orphans.set(file, `The dictionary has no tablespace with its id, ${spaceId}.`);
      else if (registered.discarded) orphans.set(file, 'Its tablespace was discarded, and it has not been imported.');
      else if (owner && owner !== file && this.spaceIdOf(owner) === spaceId)
        orphans.set(file, `The dictionary gives its id, ${spaceId}, to ${owner.name}.`);
    }
    return orphans;
  }
}
