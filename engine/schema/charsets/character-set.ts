import { DamageError, InputError } from '../../bytes/errors';
import { hex } from '../../bytes/words';

export interface Charset {
  readonly name: string;
  readonly minBytes: number;
  readonly maxBytes: number;
  /** What CHAR is padded with: a space, or a zero byte for `binary`. */
  readonly pad: Buffer;
  /**
   * The text that the server gives when it converts to utf8mb4, so `?` for a code that has no
   * Unicode character. Throws DamageError for bytes that the server would not have stored.
   */
  decode(bytes: Buffer, start: number, end: number): string;
  /** Throws InputError for a character that the set lacks. */
  encode(text: string): Buffer;
  /** How many bytes the character at `at` takes: at least 1, and never past `end`. */
  widthAt(bytes: Buffer, at: number, end: number): number;
}

export const SPACE = Buffer.from(' ');

/** Where the first `characters` characters end, as in a prefix index. */
export function prefixEnd(charset: Charset, bytes: Buffer, start: number, end: number, characters: number): number {
  let at = start;
  for (let left = characters; left > 0 && at < end; left--) at += charset.widthAt(bytes, at, end);
  return at;
}

export function invalidText(name: string, bytes: Buffer, start: number, at: number, end: number): DamageError {
  const found = hex(bytes, at, Math.min(end, at + 4));
  return new DamageError(`Expected ${name} text, but found ${found} at byte ${at - start} of the value.`, {
    code: 'invalid-text',
  });
}

export function missingCharacter(name: string, codePoint: number): InputError {
  const character = `U+${codePoint.toString(16).toUpperCase().padStart(4, '0')}`;
  return new InputError('usage', `The character set ${name} has no ${character}. Leave that character out.`);
}
