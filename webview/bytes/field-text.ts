/** A field, as the words on screen or on the clipboard. */
import type { Field } from '../../engine/api/protocol';

export type OffsetText = (offset: number) => string;

export const decimalOffset: OffsetText = String;
export const hexOffset: OffsetText = (offset) => `0x${offset.toString(16).padStart(4, '0')}`;

export const HEX_BYTES = Array.from({ length: 256 }, (_, byte) => byte.toString(16).padStart(2, '0'));

export const hexText = (bytes: Uint8Array): string => Array.from(bytes, (byte) => HEX_BYTES[byte]).join(' ');

export const asciiText = (bytes: Uint8Array): string =>
  Array.from(bytes, (byte) => (byte >= 0x20 && byte < 0x7f ? String.fromCharCode(byte) : '·')).join('');

export function valueText({ display, value }: Field): string | undefined {
  return display ?? (value === null ? 'NULL' : value === '' ? "''" : value);
}

export function bytesText(offset: number, length: number, offsetText: OffsetText): string {
  if (length === 0) return 'no bytes';
  return length === 1 ? `byte ${offsetText(offset)}` : `bytes ${offsetText(offset)}–${offsetText(offset + length - 1)}`;
}

export function rangeText({ offset, length, bit = 0, bits = length * 8 }: Field, offsetText: OffsetText): string {
  const bytes = bytesText(offset, length, offsetText);
  if (bits === length * 8) return bytes;
  return `${bytes}, ${bits === 1 ? `bit ${bit}` : `bits ${bit}–${bit + bits - 1}`}`;
}

/** The field's own bits, highest first. */
export function bitsText(bytes: Uint8Array, { offset, length, bit = 0, bits = length * 8 }: Field): string {
  const all = Array.from(bytes.subarray(offset, offset + length), (byte) => byte.toString(2).padStart(8, '0'));
  return all.join('').slice(bit, bit + bits);
}

/** For a structure, a line for each member that has a value. */
export function copiedValue(field: Field): string {
  if (field.value !== undefined) return field.value ?? 'NULL';
  const lines = (member: Field): string[] =>
    member.value === undefined
      ? (member.children?.flatMap(lines) ?? [])
      : [`${member.name}\t${member.value ?? 'NULL'}`];
  return lines(field).join('\n') || (field.display ?? '');
}
