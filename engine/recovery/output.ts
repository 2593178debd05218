/** The recovered copy is made in a folder beside its place, and takes that place only when it is complete. */
import * as fs from 'node:fs';
import { basename, dirname, isAbsolute, join, relative, resolve, sep } from 'node:path';
import { InputError } from '../bytes/errors';
import { isZero } from '../bytes/field';
import { fileSource } from '../bytes/source';
import { diskFiles, writing } from '../storage/files';

const CHUNK = 2 ** 20;

/** Where a path that may not exist yet would lie, with links followed. */
function realPlace(path: string): string {
  return fs.existsSync(path) || dirname(path) === path
    ? fs.realpathSync(path)
    : join(realPlace(dirname(path)), basename(path));
}

/** The place to write to. Throws InputError unless it is new or an empty folder, and outside the source. */
export function checkedOutput(source: string, out: string): string {
  const place = writing(out, () => realPlace(resolve(out)));
  const fromSource = relative(fs.realpathSync(source), place);
  if (fromSource.split(sep)[0] !== '..' && !isAbsolute(fromSource)) {
    throw new InputError(
      'usage',
      `${out} lies within ${source}, which is never written to. Choose a place outside it.`,
    );
  }
  const status = fs.lstatSync(place, { throwIfNoEntry: false });
  if (status && !(status.isDirectory() && writing(out, () => fs.readdirSync(place)).length === 0)) {
    throw new InputError('usage', `${out} exists already. Choose a new or empty folder.`);
  }
  return place;
}

export class Draft {
  readonly path: string;

  constructor(private readonly place: string) {
    this.path = writing(place, () => {
      fs.mkdirSync(dirname(place), { recursive: true });
      return fs.mkdtempSync(`${place}.incomplete-`);
    });
  }

  /** Yields the size of each piece. Runs of zeros become holes. */
  *copy(directory: string, file: string): Generator<number> {
    const path = join(this.path, file);
    writing(path, () => fs.mkdirSync(dirname(path), { recursive: true }));
    const source = fileSource(join(directory, file));
    try {
      const target = diskFiles.create(path);
      try {
        const chunk = Buffer.allocUnsafeSlow(Math.min(CHUNK, source.size));
        for (let position = 0; position < source.size; position += CHUNK) {
          const piece = chunk.subarray(0, source.readInto(chunk, position));
          if (!isZero(piece)) target.write(piece, position);
          yield piece.length;
        }
        target.grow(source.size);
        target.sync();
      } finally {
        target.close();
      }
    } finally {
      source.close();
    }
  }

  publish(): void {
    if (fs.existsSync(this.place)) writing(this.place, () => fs.rmdirSync(this.place));
    diskFiles.rename(this.path, this.place);
  }

  /** Does nothing once it is published. */
  discard(): void {
    fs.rmSync(this.path, { recursive: true, force: true });
  }
}
