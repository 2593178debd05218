/** The tablespace files that a scratch database has open. */
import { realpathSync } from 'node:fs';
import { join, relative, sep } from 'node:path';
import { InputError } from '../bytes/errors';
import { directWriter } from '../bytes/page-writer';
import { readRange } from '../bytes/source';
import { stampChecksum } from '../page/checksum';
import { fileHeader } from '../page/file-header';
import { fspHeader } from '../page/fsp-header';
import { parseSpaceFlags, type SpaceFormat } from '../page/space-format';
import { FileSpace, type Files, type Space } from '../storage';

export const SYSTEM_SPACE_NAME = 'ibdata1';

/** Paths go from the data directory, with forward slashes: `test/t.ibd`. */
export class Spaces {
  private readonly paths = new Map<FileSpace, string>();

  constructor(
    readonly files: Files,
    readonly directory: string,
  ) {}

  all(): FileSpace[] {
    return [...this.paths.keys()];
  }

  pathOf(space: Space): string {
    return this.paths.get(space as FileSpace) ?? '';
  }

  at(path: string): FileSpace | undefined {
    return this.all().find((space) => this.paths.get(space) === path);
  }

  /** The path from the data directory of a file that exists. */
  nameOf(file: string): string {
    return relative(this.directory, realpathSync(file)).replaceAll(sep, '/');
  }

  fullPath(path: string): string {
    return join(this.directory, path);
  }

  /** A file of zeros but for the id and flags in page 0, by which recovery knows it before any page is flushed. */
  create(path: string, id: number, flags: number, size: number): FileSpace {
    const format = parseSpaceFlags(flags) as SpaceFormat;
    const space = new FileSpace(id, format, this.files.create(this.fullPath(path)));
    this.paths.set(space, path);
    const stub = Buffer.alloc(format.physicalSize);
    fileHeader.spaceId.write(directWriter, stub, id);
    fspHeader.writeAll(directWriter, stub, { spaceId: id, flags });
    stampChecksum(stub, format);
    space.write(0, stub);
    space.extend(size / format.physicalSize);
    return space;
  }

  open(path: string): FileSpace {
    const known = this.at(path);
    if (known) return known;
    const file = this.files.open(this.fullPath(path));
    const start = readRange(file, 0, fspHeader.end);
    const format = start.length === fspHeader.end ? parseSpaceFlags(fspHeader.flags.read(start)) : undefined;
    if (!format) {
      file.close();
      throw new InputError('file', `${this.fullPath(path)} is no tablespace any more. Start a new scratch database.`);
    }
    const space = new FileSpace(fspHeader.spaceId.read(start), format, file);
    this.paths.set(space, path);
    return space;
  }

  /** Renames a file of any kind. A space that is open at the new path must be closed first. */
  rename(from: string, to: string): void {
    const space = this.at(from);
    // Windows does not rename an open file.
    space?.file.close();
    this.files.rename(this.fullPath(from), this.fullPath(to));
    if (!space) return;
    space.file = this.files.open(this.fullPath(to));
    this.paths.set(space, to);
  }

  close(space: FileSpace): void {
    this.paths.delete(space);
    space.file.close();
  }
}
