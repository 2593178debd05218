import { DamageError } from '../bytes/errors';
import { readRange } from '../bytes/source';
import type { SpaceFormat } from '../page/space-format';
import type { PageCipher } from '../page/transform';
import type { WritableFile } from './files';

export const SYSTEM_SPACE_ID = 0;

/** Where the pages of a tablespace are kept when they are not in the buffer pool. */
export interface Space {
  readonly id: number;
  readonly format: SpaceFormat;
  /** For reading. Whoever stores a changed page encrypts it again. */
  readonly cipher?: PageCipher;
  readonly pageCount: number;
  /** As stored, in a buffer that the caller may keep and change. */
  read(pageNo: number): Buffer;
  write(pageNo: number, stored: Buffer): void;
  /** Durable when it returns: recovery must find every page that the log names. */
  extend(pageCount: number): void;
  sync(): void;
}

/** A tablespace that is one file. */
export class FileSpace implements Space {
  constructor(
    readonly id: number,
    readonly format: SpaceFormat,
    public file: WritableFile,
    readonly cipher?: PageCipher,
  ) {}

  get pageCount(): number {
    return Math.floor(this.file.size / this.format.physicalSize);
  }

  read(pageNo: number): Buffer {
    const size = this.format.physicalSize;
    if (pageNo < this.pageCount) return readRange(this.file, pageNo * size, size);
    throw new DamageError(`Page ${pageNo} is beyond the end of tablespace ${this.id}.`, { code: 'page-missing' });
  }

  write(pageNo: number, stored: Buffer): void {
    this.file.write(stored, pageNo * this.format.physicalSize);
  }

  extend(pageCount: number): void {
    this.file.grow(pageCount * this.format.physicalSize);
    this.file.sync();
  }

  sync(): void {
    this.file.sync();
  }
}
