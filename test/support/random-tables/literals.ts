/** Random values, as SQL literals. They lean toward the edges of their ranges. */
import type { Random } from '../random';

/** Each character set keeps the scripts that it knows, and the server turns the rest into question marks. */
const alphabets = [
  'abcdefghijklmnopqrstuvwxyzABCXYZ0123456789   ',
  `a \t\n\r\\'",;%_=N\0\x1a`,
  'aäåæçéñöøßüÿ€šžŁőč',
  'абвгдЖЯёαβγΩ',
  'אבגדابتثกขคაბԱբ',
  '中文数据库表あいうアイウｱｲ한국어',
  'a😀🐬𝄞𠀋',
].map((alphabet) => [...alphabet]);

export function quote(text: string): string {
  return `'${text.replace(/[\\']/g, '\\$&').replaceAll('\0', '\\0')}'`;
}

/** Mostly short, sometimes full, and sometimes just where a length byte or an off-page prefix ends. */
export function randomLength(random: Random, max: number): number {
  if (random.chance(0.85)) return random.int(0, Math.min(max, 24));
  return Math.min(max, random.pick([127, 128, 255, 256, 768, 769, random.int(0, max), max]));
}

export function randomText(random: Random, length: number): string {
  const letters = [...alphabets[0], ...random.pick(alphabets), ...random.pick(alphabets)];
  return Array.from({ length }, () => random.pick(letters)).join('');
}

export function binaryLiteral(random: Random, length: number): string {
  const bytes = random.chance(0.1) ? Buffer.alloc(length, random.pick([0, 0x20, 0xff])) : random.bytes(length);
  return `X'${bytes.toString('hex')}'`;
}

export function integerLiteral(random: Random, bits: number, unsigned: boolean): string {
  const min = unsigned ? 0n : -(1n << BigInt(bits - 1));
  const max = min + (1n << BigInt(bits)) - 1n;
  if (random.chance(0.15)) return String(random.pick([min, max, 0n, 1n]));
  const magnitude = BigInt.asUintN(random.int(1, unsigned ? bits : bits - 1), random.bytes(8).readBigUInt64BE());
  return String(unsigned || random.chance(0.5) ? magnitude : -magnitude);
}

function digits(random: Random, count: number): string {
  const fill = random.chance(0.15) ? random.pick([0, 9]) : undefined;
  return Array.from({ length: count }, () => fill ?? random.int(0, 9)).join('');
}

export function decimalLiteral(random: Random, precision: number, scale: number): string {
  const whole = digits(random, random.int(0, precision - scale)) || '0';
  return `${random.pick(['', '-'])}${whole}.${digits(random, scale)}`;
}

export function floatLiteral(random: Random, maxExponent: number): string {
  const exponent = random.chance(0.7) ? random.int(-7, 17) : random.int(-maxExponent, maxExponent);
  return `${decimalLiteral(random, 1, 0)}${digits(random, random.int(0, 17))}e${exponent}`;
}

function clock(random: Random, maxHour: number, fraction: number): string {
  return `${random.int(0, maxHour)}:${random.int(0, 59)}:${random.int(0, 59)}.${digits(random, fraction)}0`;
}

function day(random: Random, firstYear: number, lastYear: number): string {
  return `${String(random.int(firstYear, lastYear)).padStart(4, '0')}-${random.int(1, 12)}-${random.int(1, 28)}`;
}

export function timeLiteral(random: Random, fraction: number): string {
  if (random.chance(0.1)) return random.pick([`'-838:59:59'`, `'838:59:59'`, `'-00:00:00.5'`, `'00:00:00'`]);
  return `'${random.pick(['', '-'])}${clock(random, random.pick([0, 23, 837]), fraction)}'`;
}

export function datetimeLiteral(random: Random, fraction: number): string {
  if (random.chance(0.1)) return random.pick([`'0000-00-00'`, `'2020-00-00'`, `'2024-02-29'`, `'9999-12-31 23:59:59'`]);
  return `'${day(random, 1, 9999)} ${clock(random, 23, fraction)}'`;
}

export function timestampLiteral(random: Random, fraction: number): string {
  if (random.chance(0.1)) return random.pick([`'0000-00-00'`, `'1970-01-01 00:00:01'`, `'2038-01-19 03:14:07'`]);
  return `'${day(random, 1971, 2037)} ${clock(random, 23, fraction)}'`;
}

function jsonText(random: Random, depth: number): string {
  const several = (item: () => string) => Array.from({ length: random.int(0, 4) }, item).join(', ');
  const string = (max: number) => JSON.stringify(randomText(random, randomLength(random, max)));
  const scalars = [
    () => random.pick(['null', 'true', 'false']),
    () => integerLiteral(random, random.pick([16, 32, 64]), random.chance(0.5)),
    // MySQL 5.7 parses a JSON double with more digits or a larger exponent inexactly, even one that it printed.
    () => `${random.int(-999_999, 999_999)}e${random.int(-20, 14)}`,
    () => string(70_000),
  ];
  const containers = [
    () => `[${several(() => jsonText(random, depth - 1))}]`,
    () => `{${several(() => `${string(12)}: ${jsonText(random, depth - 1)}`)}}`,
  ];
  return random.pick(depth > 0 && random.chance(0.7) ? containers : scalars)();
}

export function jsonLiteral(random: Random): string {
  return quote(jsonText(random, 3));
}

export const geometryKinds = ['POINT', 'LINESTRING', 'POLYGON', 'MULTIPOINT', 'GEOMETRYCOLLECTION'] as const;

export function geometryLiteral(random: Random, kind: (typeof geometryKinds)[number]): string {
  const point = () => `${random.int(-9000, 9000) / 100} ${random.int(-9000, 9000) / 100}`;
  const points = () => Array.from({ length: 2 + randomLength(random, 700) }, point).join(', ');
  const start = point();
  const body = {
    POINT: point,
    LINESTRING: points,
    POLYGON: () => `(${start}, ${points()}, ${start})`,
    MULTIPOINT: points,
    GEOMETRYCOLLECTION: () => `POINT(${point()}), LINESTRING(${points()})`,
  }[kind]();
  return `ST_GeomFromText('${kind}(${body})')`;
}
