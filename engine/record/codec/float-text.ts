/** Floating-point numbers as the server prints them. Where it rounds, a tie goes to the even digit. */
import { POWERS_OF_TEN } from './fixed-width';

const FLOAT_DIGITS = 6;

const signOf = (value: number): string => (value < 0 || Object.is(value, -0) ? '-' : '');

/** The fewest digits that identify a magnitude, written without an exponent. */
function positional(magnitude: number): string {
  const text = `${magnitude}`;
  const exponentAt = text.indexOf('e');
  if (exponentAt < 0) return text;
  const digits = text.slice(0, exponentAt).replace('.', '');
  const exponent = Number(text.slice(exponentAt + 1));
  return exponent < 0 ? `0.${'0'.repeat(-exponent - 1)}${digits}` : digits.padEnd(exponent + 1, '0');
}

/** The fewest digits that identify the number; with an exponent under 1e-15, and for whole numbers from 1e15 on. */
export function doubleText(value: number): string {
  const magnitude = Math.abs(value);
  if (magnitude >= 1e-6 && magnitude < 1e15) return `${value}`;
  const needsExponent = magnitude < 1 ? magnitude > 0 && magnitude < 1e-15 : Number.isInteger(magnitude);
  return signOf(value) + (needsExponent ? magnitude.toExponential().replace('+', '') : positional(magnitude));
}

/** To a multiple of `unit`; for numbers that are not negative. */
export function roundToEven(value: number, unit: number): number {
  const rest = value % unit;
  const down = value - rest;
  return rest * 2 > unit || (rest * 2 === unit && (down / unit) % 2 === 1) ? down + unit : down;
}

/** A FLOAT keeps six significant digits. */
export function floatText(value: number): string {
  const magnitude = Math.abs(value);
  // Outside this range no float lies on a tie. Inside it, scaling one by a power of ten is exact.
  if (magnitude < 1e-5 || magnitude >= 1e15) return doubleText(value && Number(value.toPrecision(FLOAT_DIGITS)));
  let up = 0;
  while (magnitude * POWERS_OF_TEN[up] < POWERS_OF_TEN[FLOAT_DIGITS - 1]) up++;
  let dropped = 0;
  while (magnitude >= POWERS_OF_TEN[FLOAT_DIGITS + dropped]) dropped++;
  const rounded = roundToEven(magnitude * POWERS_OF_TEN[up], POWERS_OF_TEN[dropped]) / POWERS_OF_TEN[up];
  return doubleText(value < 0 ? -rounded : rounded);
}

/** FLOAT(M,D) and DOUBLE(M,D): the fewest digits that identify the double, rounded or padded to `scale` decimals. */
export function fixedText(value: number, scale: number): string {
  const magnitude = Math.abs(value);
  const shortest = positional(magnitude);
  const point = shortest.indexOf('.');
  const decimals = point < 0 ? 0 : shortest.length - point - 1;
  if (decimals <= scale) {
    return signOf(value) + shortest + (point < 0 && scale > 0 ? '.' : '') + '0'.repeat(scale - decimals);
  }
  // Only an odd multiple of 2^-(scale + 1) is a tie, and toFixed would round it up.
  const isTie = (magnitude * 2 ** (scale + 1)) % 2 === 1;
  const cut = isTie ? magnitude.toFixed(scale + 1).replace(/\.?5$/, '') : '';
  return signOf(value) + (/[02468]$/.test(cut) ? cut : magnitude.toFixed(scale));
}
