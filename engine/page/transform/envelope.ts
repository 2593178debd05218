import { cover, group, unused, type Field } from '../../bytes/field';
import { counted } from '../../bytes/words';
import type { ChecksumVerdict } from '../checksum';
import { fileHeader } from '../file-header';
import { describeFileHeader } from '../frame';
import type { SpaceFormat } from '../space-format';

/** A form that a page takes on its way to the disk: encrypted, compressed or zipped. */
export interface Envelope {
  /** What the page is once this is opened. */
  opensTo: 'decrypted' | 'decompressed' | 'inflated';
  /** The verdict of the envelope's own checksum, if it has one that can be trusted. */
  check?(): ChecksumVerdict | undefined;
  /** What is inside, in a new buffer. */
  open(): Buffer;
  /** Covers every byte, also of an envelope that will not open. */
  describe(): Field[];
}

/** The File Header up to `end`, with `reused` in place of the members whose bytes the envelope takes over. */
export function headerWith(page: Buffer, format: SpaceFormat, reused: Field[], end = fileHeader.end): Field {
  const { name, role, meaning, children = [] } = describeFileHeader(page, format);
  const isTaken = ({ offset, length }: Field): boolean =>
    reused.some((other) => other.offset < offset + length && offset < other.offset + other.length);
  const members = cover([...children.filter((field) => !isTaken(field)), ...reused], 0, end, (from, to) =>
    unused(page, from, to, 'Not used in this form of the page.'),
  );
  return group(name, members, { role, meaning });
}

/** Bytes that mean something only as a whole; none if the range is empty. */
export function payload(name: string, start: number, end: number, meaning: string): Field[] {
  if (end <= start) return [];
  return [{ name, offset: start, length: end - start, role: 'value', meaning, display: counted(end - start, 'byte') }];
}

/** Completes an envelope's fields: what they leave out is the room that compression saved. */
export function withHole(page: Buffer, fields: Field[]): Field[] {
  const meaning = 'The room that compression saved. Whole blocks of it are a hole in the file, which reads as zeros.';
  return cover(fields, 0, page.length, (from, to) => unused(page, from, to, meaning));
}
