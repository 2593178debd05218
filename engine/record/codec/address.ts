/** MariaDB's INET4, INET6 and UUID. */
import { fixedWidth, notAValue, readUnsigned, unsignedBytes } from './fixed-width';

const dotted = (bytes: Buffer, at: number): string => `${bytes[at]}.${bytes[at + 1]}.${bytes[at + 2]}.${bytes[at + 3]}`;

function parseDotted(text: string): Buffer | undefined {
  const parts = text.split('.').map(Number);
  return /^\d{1,3}(\.\d{1,3}){3}$/.test(text) && parts.every((part) => part < 256) ? Buffer.from(parts) : undefined;
}

export const inet4Codec = fixedWidth({
  typeName: 'INET4',
  width: 4,
  form: 'text',
  read: dotted,
  encode(text) {
    const bytes = parseDotted(text);
    if (!bytes) throw notAValue(text, 'INET4', 'an address like 192.0.2.1');
    return bytes;
  },
});

/** The first of the longest runs of zero groups becomes `::`, even a run of one. */
function inet6Text(bytes: Buffer, at: number): string {
  const groups = Array.from({ length: 8 }, (_, group) => readUnsigned(bytes, at + group * 2, 2).toString(16));
  let gapEnd = 0;
  let gapLength = 0;
  for (let group = 0, run = 0; group < 8; group++) {
    run = groups[group] === '0' ? run + 1 : 0;
    if (run > gapLength) [gapEnd, gapLength] = [group + 1, run];
  }
  if (gapLength === 0) return groups.join(':');
  if (gapEnd === 6 && gapLength === 6) return `::${dotted(bytes, at + 12)}`;
  if (gapEnd === 5 && gapLength === 5 && groups[5] === 'ffff') return `::ffff:${dotted(bytes, at + 12)}`;
  return `${groups.slice(0, gapEnd - gapLength).join(':')}::${groups.slice(gapEnd).join(':')}`;
}

function parseInet6(text: string): Buffer | undefined {
  const asGroups = (quad: string): string => parseDotted(quad)?.toString('hex').replace(/^..../, '$&:') ?? quad;
  const sides = text
    .replace(/(?<=:)[\d.]+$/, asGroups)
    .split('::')
    .map((side) => (side === '' ? [] : side.split(':')));
  const missing = 8 - sides.flat().length;
  const fits = sides.length === 1 ? missing === 0 : sides.length === 2 && missing > 0;
  if (!fits || !sides.flat().every((group) => /^[0-9a-f]{1,4}$/i.test(group))) return undefined;
  const groups = [...sides[0], ...Array<string>(missing).fill('0'), ...(sides[1] ?? [])];
  return Buffer.concat(groups.map((group) => unsignedBytes(parseInt(group, 16), 2)));
}

export const inet6Codec = fixedWidth({
  typeName: 'INET6',
  width: 16,
  form: 'text',
  read: inet6Text,
  encode(text) {
    const bytes = parseInet6(text);
    if (!bytes) throw notAValue(text, 'INET6', 'an address like 2001:db8::1');
    return bytes;
  },
});

/**
 * A UUID of versions 1 to 5 is stored with its five groups in reverse, so that those from one machine
 * sort by time. That moves its variant to byte 6 and its version to byte 8, which is how it is recognised.
 */
const isReversed = (bytes: Buffer, at: number): boolean =>
  bytes[at + 6] >= 0x80 && bytes[at + 8] > 0 && bytes[at + 8] <= 0x80;

export const uuidCodec = fixedWidth({
  typeName: 'UUID',
  width: 16,
  form: 'text',
  read(bytes, at) {
    const digits = bytes.toString('hex', at, at + 16);
    return isReversed(bytes, at)
      ? digits.replace(/(.{12})(.{4})(.{4})(.{4})(.{8})/, '$5-$4-$3-$2-$1')
      : digits.replace(/(.{8})(.{4})(.{4})(.{4})(.{12})/, '$1-$2-$3-$4-$5');
  },
  encode(text) {
    const groups = /^(.{8})(.{4})(.{4})(.{4})(.{12})$/.exec(text.trim().replaceAll('-', ''))?.slice(1) ?? [];
    const plain = Buffer.from(groups.join(''), 'hex');
    // The server refuses the few that would be mistaken for reversed ones.
    if (plain.length < 16 || isReversed(plain, 0)) {
      throw notAValue(text, 'UUID', 'one like 123e4567-e89b-12d3-a456-426614174000');
    }
    const reverse = plain[6] > 0 && plain[6] < 0x60 && plain[8] >= 0x80;
    return reverse ? Buffer.from(groups.reverse().join(''), 'hex') : plain;
  },
});
