/** Where an export's bytes go. */
import { closeSync, openSync, renameSync, rmSync, statSync, writeSync, type BigIntStats } from 'node:fs';
import { InputError } from '../../bytes/errors';

export type Sink = (bytes: Buffer) => void;

const CAPACITY = 256 * 1024;

/** What `stage` saw in the bytes that it copied. */
export const Copied = { ASCII: 0, NOT_ASCII: 1, NEEDS_ESCAPE: 2 } as const;

/** Up to this length a loop is quicker than a call into Node. */
const SHORT_TEXT = 40;
const EACH_BYTE = 0x01010101;
const HIGH_BITS = 0x80808080 | 0;

/** Gathers small writes into large ones. The sink must be done with the bytes when it returns. */
export class Output {
  private readonly buffer = Buffer.allocUnsafe(CAPACITY);
  private readonly view = new DataView(this.buffer.buffer, this.buffer.byteOffset, CAPACITY);
  private length = 0;
  private stagedEnd = 0;
  /** The buffer last copied from, which is a page and so serves many values. */
  private source: Buffer = this.buffer;
  private sourceView: DataView = this.view;

  constructor(private readonly sink: Sink) {}

  byte(value: number): void {
    if (this.length === CAPACITY) this.flush();
    this.buffer[this.length++] = value;
  }

  text(text: string): void {
    // A UTF-16 unit takes at most three bytes.
    if (this.length + 3 * text.length > CAPACITY) this.flush();
    if (3 * text.length > CAPACITY) this.sink(Buffer.from(text));
    else if (text.length > SHORT_TEXT || !this.ascii(text)) this.length += this.buffer.write(text, this.length);
  }

  private ascii(text: string): boolean {
    const { buffer, length } = this;
    for (let i = 0; i < text.length; i++) {
      const code = text.charCodeAt(i);
      if (code >= 0x80) return false;
      buffer[length + i] = code;
    }
    this.length += text.length;
    return true;
  }

  /** A safe integer in decimal, between two `quote` bytes unless that is 0. */
  integer(value: number, quote: number): void {
    if (this.length + 20 > CAPACITY) this.flush();
    const { buffer } = this;
    let rest = Math.abs(value);
    let end = this.length;
    if (quote) buffer[end++] = quote;
    if (value < 0) buffer[end++] = 0x2d;
    for (let bound = 10; bound <= rest; bound *= 10) end++;
    let at = end++;
    for (; rest > 0x7fffffff; rest = Math.floor(rest / 10)) buffer[at--] = 0x30 + (rest % 10);
    let small = rest | 0;
    do {
      const tenth = (small / 10) | 0;
      buffer[at--] = 0x30 + small - tenth * 10;
      small = tenth;
    } while (small > 0);
    if (quote) buffer[end++] = quote;
    this.length = end;
  }

  /**
   * Copies a short value, between two `quote` bytes unless that is 0, and looks at four bytes at a
   * time for a control character, a backslash or the quote. The copy counts only after `keepStaged`.
   */
  stage(bytes: Buffer, start: number, end: number, quote: number): number {
    if (this.length + end - start + 2 > CAPACITY) this.flush();
    if (bytes !== this.source)
      [this.source, this.sourceView] = [bytes, new DataView(bytes.buffer, bytes.byteOffset, bytes.length)];
    const { buffer, view, sourceView } = this;
    const quotes = Math.imul(quote, EACH_BYTE);
    let to = this.length;
    let at = start;
    let all = 0;
    let special = 0;
    if (quote) buffer[to++] = quote;
    for (; at + 4 <= end; at += 4, to += 4) {
      const word = sourceView.getInt32(at, true);
      view.setInt32(to, word, true);
      // Subtracting sets the high bit of a byte that was too small; a byte that had it set before is masked out.
      special |= ((word - 0x20202020) | ((word ^ 0x5c5c5c5c) - EACH_BYTE) | ((word ^ quotes) - EACH_BYTE)) & ~word;
      all |= word;
    }
    for (; at < end; at++) {
      const byte = (buffer[to++] = bytes[at]);
      if (byte < 0x20 || byte === 0x5c || byte === quote) special = HIGH_BITS;
      all |= byte;
    }
    if (quote) buffer[to++] = quote;
    this.stagedEnd = to;
    return special & HIGH_BITS ? Copied.NEEDS_ESCAPE : all & HIGH_BITS ? Copied.NOT_ASCII : Copied.ASCII;
  }

  keepStaged(): void {
    this.length = this.stagedEnd;
  }

  /** Copies bytes; one that has an entry in `escapes` becomes a backslash and that entry. */
  escaped(bytes: Buffer, start: number, end: number, escapes: Uint8Array): void {
    const { buffer } = this;
    for (let at = start; at < end;) {
      const stop = Math.min(end, at + CAPACITY / 2);
      if (this.length + 2 * (stop - at) > CAPACITY) this.flush();
      let { length } = this;
      for (; at < stop; at++) {
        const escape = escapes[bytes[at]];
        if (escape !== 0) buffer[length++] = 0x5c;
        buffer[length++] = escape || bytes[at];
      }
      this.length = length;
    }
  }

  flush(): void {
    if (this.length > 0) this.sink(this.buffer.subarray(0, this.length));
    this.length = 0;
  }
}

const PAUSE = new Int32Array(new SharedArrayBuffer(4));

/** Blocks until all is written, so that a slow reader holds the scan back and memory stays flat. */
export function writeFully(descriptor: number, bytes: Buffer): void {
  for (let at = 0; at < bytes.length;) {
    try {
      at += writeSync(descriptor, bytes, at);
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== 'EAGAIN') throw error;
      Atomics.wait(PAUSE, 0, 0, 1);
    }
  }
}

const WRITE_REMEDIES: Record<string, string> = {
  ENOENT: 'its folder does not exist. Create it, or choose another path.',
  EACCES: 'permission is denied. Choose another path.',
  EROFS: 'the file system is read-only. Choose another path.',
  EISDIR: 'it is a directory. Give the name of a file.',
  ENOSPC: 'the disk is full. Free some room, or write to another disk.',
};

export function unwritable(path: string, error: unknown): InputError {
  const { code = '', message } = error as NodeJS.ErrnoException;
  return new InputError('file', `Cannot write ${path}: ${WRITE_REMEDIES[code] ?? `${message}. Choose another path.`}`);
}

const statusOf = (path: string): BigIntStats | undefined => statSync(path, { throwIfNoEntry: false, bigint: true });

const isSameFile = (a: BigIntStats | undefined, b: BigIntStats): boolean => a?.dev === b.dev && a.ino === b.ino;

/** A file that gets its name only once it is whole, so that an interrupted export leaves nothing that looks complete. */
export class OutputFile {
  private readonly partial: string;
  private descriptor: number;

  constructor(
    private readonly path: string,
    { overwrite = false, inputs }: { overwrite?: boolean; inputs: (string | undefined)[] },
  ) {
    const existing = this.guarded(() => statusOf(path));
    if (existing && inputs.some((input) => input !== undefined && isSameFile(statusOf(input), existing))) {
      throw new InputError(
        'usage',
        `${path} is one of the files being read, which are never changed. Choose another path.`,
      );
    }
    if (existing?.isBlockDevice())
      throw new InputError('usage', `${path} is a disk, whose contents would be lost. Give the name of a file.`);
    // A pipe, or a device such as /dev/null, is written in place.
    const inPlace = existing !== undefined && !existing.isFile();
    if (existing && !inPlace && !overwrite) {
      throw new InputError('usage', `${path} already exists. Choose another path, or pass --force to overwrite it.`);
    }
    this.partial = inPlace ? path : `${path}.${process.pid}.partial`;
    this.descriptor = this.guarded(() => openSync(this.partial, inPlace ? 'w' : 'wx'));
  }

  readonly write: Sink = (bytes) => this.guarded(() => writeFully(this.descriptor, bytes));

  commit(): void {
    this.close();
    if (this.partial !== this.path) this.guarded(() => renameSync(this.partial, this.path));
  }

  /** Does nothing after `commit`. */
  discard(): void {
    this.close();
    if (this.partial !== this.path) rmSync(this.partial, { force: true });
  }

  private close(): void {
    if (this.descriptor >= 0) closeSync(this.descriptor);
    this.descriptor = -1;
  }

  private guarded<Result>(action: () => Result): Result {
    try {
      return action();
    } catch (error) {
      throw unwritable(this.path, error);
    }
  }
}
