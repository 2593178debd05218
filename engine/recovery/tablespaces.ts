/** The tablespaces of a data directory, by id, open for writing. Recovery changes files only through this. */
import { mkdirSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { isZero } from '../bytes/field';
import { readRange } from '../bytes/source';
import { fspHeader } from '../page/fsp-header';
import { isEncrypted, openCipher } from '../page/transform';
import { diskFiles, writing, type Files, type WritableFile } from '../storage/files';
import { FileSpace, SYSTEM_SPACE_ID } from '../storage/space';
import { identifySpace, type DataFiles, type SpaceFile, type SpaceIdentity } from './data-files';

/** Files laid end to end, as those of the system tablespace are. Only the last grows. */
function joinedFiles(parts: WritableFile[]): WritableFile {
  const last = parts[parts.length - 1];
  const fixedSize = parts.slice(0, -1).reduce((sum, { size }) => sum + size, 0);
  /** A part holds whole pages, so no read or write of one page spans two. */
  const locate = (position: number): [WritableFile, number] => {
    let within = position;
    for (const part of parts.slice(0, -1)) {
      if (within < part.size) return [part, within];
      within -= part.size;
    }
    return [last, within];
  };
  return {
    get size() {
      return fixedSize + last.size;
    },
    readInto(target, position) {
      const [part, within] = locate(position);
      return part.readInto(target, within);
    },
    write(bytes, position) {
      const [part, within] = locate(position);
      part.write(bytes, within);
    },
    grow: (size) => last.grow(size - fixedSize),
    sync: () => parts.forEach((part) => part.sync()),
    close: () => parts.forEach((part) => part.close()),
  };
}

/** Given a key, it lets no page reach the disk in the clear but page 0, which holds the file's own key. */
class RecoveredSpace extends FileSpace {
  override write(pageNo: number, stored: Buffer): void {
    const encrypted = pageNo > 0 && !isZero(stored) ? this.cipher?.encrypt?.(stored) : undefined;
    super.write(pageNo, encrypted ?? stored);
  }
}

export interface TablespacesOptions {
  /** By default, the disk. */
  files?: Files;
  keyring?: string;
}

export class Tablespaces {
  private readonly files: Files;
  private readonly systemParts: string[];
  private readonly byPath = new Map<string, SpaceFile>();
  private readonly byId = new Map<number, Required<SpaceFile>>();
  private readonly opened = new Map<number, FileSpace>();

  constructor(
    readonly directory: string,
    { spaces, systemParts }: Pick<DataFiles, 'spaces' | 'systemParts'>,
    readonly options: TablespacesOptions = {},
  ) {
    this.files = options.files ?? diskFiles;
    this.systemParts = systemParts;
    for (const { path, identity } of spaces) this.register(path, identity);
  }

  private register(path: string, identity?: SpaceIdentity): void {
    this.byPath.set(path, { path, identity });
    if (identity) this.byId.set(identity.id, { path, identity });
  }

  /** Every file, those that could not be identified too. */
  list(): SpaceFile[] {
    return [...this.byPath.values()];
  }

  at(path: string): SpaceFile | undefined {
    return this.byPath.get(path);
  }

  /** Relative to the directory. */
  pathOf(id: number): string | undefined {
    return this.byId.get(id)?.path;
  }

  /** Undefined if the directory has no such tablespace. It stays open until `release` or `close`. */
  open(id: number): FileSpace | undefined {
    const known = this.byId.get(id);
    if (!known || this.opened.has(id)) return this.opened.get(id);
    const openFile = (path: string): WritableFile => this.files.open(join(this.directory, path));
    const first = openFile(known.path);
    const hasParts = id === SYSTEM_SPACE_ID && this.systemParts.length > 0;
    const file = hasParts ? joinedFiles([first, ...this.systemParts.map(openFile)]) : first;
    try {
      // Page 0 may have been restored, or brought up to date, since the file was found.
      const current = identifySpace(first);
      const { format } = current?.id === id ? current : known.identity;
      const { keyring } = this.options;
      const pageZero = readRange(file, 0, format.physicalSize);
      // The stub of a new tablespace has the flag, and gets its key from redo.
      const isWritten = pageZero.length === format.physicalSize && fspHeader.size.read(pageZero) > 0;
      const hasKey = keyring && isWritten && isEncrypted(pageZero, format);
      const space = new RecoveredSpace(id, format, file, hasKey ? openCipher(pageZero, format, keyring) : undefined);
      this.opened.set(id, space);
      return space;
    } catch (error) {
      file.close();
      throw error;
    }
  }

  /** Makes what was written to it durable, and closes it. */
  release(id: number): void {
    const space = this.opened.get(id);
    this.opened.delete(id);
    try {
      space?.sync();
    } finally {
      space?.file.close();
    }
  }

  /** Says which tablespace an unidentified file is, or creates an empty file for it. */
  adopt(path: string, identity: SpaceIdentity): void {
    if (!this.byPath.has(path)) this.files.create(this.placeFor(path)).close();
    this.register(path, identity);
  }

  rename(id: number, to: string): void {
    const known = this.byId.get(id);
    if (!known) return;
    this.release(id);
    this.files.rename(join(this.directory, known.path), this.placeFor(to));
    this.byPath.delete(known.path);
    this.register(to, known.identity);
  }

  remove(id: number): void {
    const known = this.byId.get(id);
    if (!known) return;
    this.release(id);
    this.files.remove(join(this.directory, known.path));
    this.byPath.delete(known.path);
    this.byId.delete(id);
  }

  private placeFor(path: string): string {
    const place = join(this.directory, path);
    writing(place, () => mkdirSync(dirname(place), { recursive: true }));
    return place;
  }

  /** Closes what is still open, without waiting for the disk. */
  close(): void {
    for (const { file } of this.opened.values()) file.close();
    this.opened.clear();
  }
}
