import { DamageError } from '../../bytes/errors';

/** Reads one part of a .frm file from front to back, never past its end. Numbers are little-endian. */
export class Cursor {
  private at = 0;

  constructor(
    private readonly source: Buffer,
    /** Names the part in errors. */
    private readonly part: string,
  ) {}

  get remaining(): number {
    return this.source.length - this.at;
  }

  bytes(length: number): Buffer {
    if (length < 0 || length > this.remaining) throw new DamageError(`The data ends too early in its ${this.part}.`);
    this.at += length;
    return this.source.subarray(this.at - length, this.at);
  }

  number(width: number): number {
    return this.bytes(width).readUIntLE(0, width);
  }

  text(length: number): string {
    return this.bytes(length).toString();
  }

  /** A text after its length, which takes `width` bytes. */
  countedText(width: number): string {
    return this.text(this.number(width));
  }

  /** The bytes before the next `end`, which is passed too. */
  until(end: number): Buffer {
    const bytes = this.bytes(this.source.indexOf(end, this.at) - this.at);
    this.at++;
    return bytes;
  }

  /** A list that starts with its separator, has it after every item, and ends with a zero. */
  list(): Buffer[] {
    const separator = this.number(1);
    const items: Buffer[] = [];
    if (separator === 0) return items;
    while (this.source[this.at] !== 0) items.push(this.until(separator));
    this.at++;
    return items;
  }

  /** The next bytes, as a part of their own. */
  section(length: number, part: string): Cursor {
    return new Cursor(this.bytes(length), part);
  }
}

/** A cursor from `offset` to the end of `bytes`. */
export function cursorAt(bytes: Buffer, offset: number, part: string): Cursor {
  return new Cursor(bytes.subarray(offset), part);
}
