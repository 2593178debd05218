/** FLOAT and DOUBLE are IEEE 754 and little-endian: the only numbers that do not sort as bytes. */
import { compareBytes, type Compare } from '../../schema/collation';
import type { ColumnType } from '../../schema/table';
import type { Codec } from './codec';
import { fixedWidth, notAValue, type FixedWidth } from './fixed-width';
import { doubleText, fixedText, floatText, roundToEven } from './float-text';

type FloatType = Extract<ColumnType, { name: 'float' | 'double' }>;

const GREATEST_FLOAT = 3.4028234663852886e38;
const NUMBER = /^\s*[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?\s*$/i;

const STORAGE = {
  float: { width: 4, displayWidth: 12, print: floatText, load: (bytes: Buffer, at: number) => bytes.readFloatLE(at) },
  double: {
    width: 8,
    displayWidth: 22,
    print: doubleText,
    load: (bytes: Buffer, at: number) => bytes.readDoubleLE(at),
  },
};

/** The greatest number that FLOAT(M,D) takes, as text. */
const allNines = (precision: number, scale: number): string =>
  ('9'.repeat(precision - scale) || '0') + (scale > 0 ? `.${'9'.repeat(scale)}` : '');

/** A literal that a server in strict mode stores as this very number. */
function exactLiteral(value: number, { name, precision, scale }: FloatType): string {
  // Without an exponent this would be the integer 0, which has no sign.
  if (Object.is(value, -0)) return '-0e0';
  if (precision !== undefined && scale !== undefined) {
    // The nearest float to 99999999.99 is 100000000, which FLOAT(10,2) refuses.
    const greatest = allNines(precision, scale);
    return Math.abs(value) > Number(greatest) ? (value < 0 ? '-' : '') + greatest : fixedText(value, scale);
  }
  for (let digits = 6; name === 'float' && digits <= 9; digits++) {
    const shorter = Number(value.toPrecision(digits));
    if (Math.fround(shorter) === value && Math.abs(shorter) <= GREATEST_FLOAT) return doubleText(shorter);
  }
  return doubleText(value);
}

/** FLOAT(M,D) rounds what lies above the next lower whole number, which can leave it a last bit off the nearest double. */
function roundedToScale(value: number, scale: number): number {
  const whole = Math.floor(value);
  const unit = Number(`1e${scale}`);
  return whole + roundToEven((value - whole) * unit, 1) / unit;
}

export function floatCodec(type: FloatType): Codec {
  const { width, displayWidth, print, load } = STORAGE[type.name];
  const { scale } = type;
  const typeName = type.name.toUpperCase() + (type.unsigned ? ' UNSIGNED' : '');
  const leastLength = type.zerofill ? (type.precision ?? displayWidth) : 0;

  const reader =
    (textOf: (value: number) => string): FixedWidth['read'] =>
    (bytes, at) => {
      const value = load(bytes, at);
      return Number.isFinite(value) ? textOf(value) : undefined;
    };

  const compare: Compare = (a, aStart, aEnd, b, bStart, bEnd) => {
    if (aEnd - aStart !== width || bEnd - bStart !== width) return compareBytes(a, aStart, aEnd, b, bStart, bEnd);
    return Math.sign(load(a, aStart) - load(b, bStart)) || 0;
  };

  function encode(text: string): Buffer {
    const given = NUMBER.test(text) ? Number(text) : NaN;
    const value = scale === undefined ? given : roundedToScale(given, scale);
    const bytes = Buffer.alloc(width);
    if (width === 4) bytes.writeFloatLE(value);
    else bytes.writeDoubleLE(value);
    if (!Number.isFinite(load(bytes, 0)) || (type.unsigned && value < 0)) {
      throw notAValue(text, typeName, 'a number within its range, such as 1.5 or 2e10');
    }
    return bytes;
  }

  return fixedWidth({
    typeName,
    width,
    form: 'number',
    read: reader((value) => (scale === undefined ? print(value) : fixedText(value, scale)).padStart(leastLength, '0')),
    readExactly: reader((value) => exactLiteral(value, type)),
    compare,
    encode,
  });
}
