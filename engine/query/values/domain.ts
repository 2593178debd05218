/** The domains in which MySQL compares values. Both sides are first converted into one of them. */
import type { Collation } from '../../schema/collation';
import { refuseOpaque, toCollation, toDecimal, toDouble, toDuration, toInteger, toMoment } from './conversion';
import type { Conversion } from './conversion';
import type { Decimal } from './decimal';
import { momentText, ZERO_MOMENT } from './temporal';
import { textOrder } from './text-order';
import { isTemporal, type Present, type SqlType, type Value } from './value';

export interface Domain {
  name: 'integer' | 'decimal' | 'double' | 'string' | 'datetime' | 'time';
  collation?: Collation;
  from(type: SqlType, strict?: boolean): Conversion<Value>;
  compare(a: Present, b: Present): number;
  /** The same for values that compare equal. */
  identity(value: Present): string;
}

const natural = (a: Present, b: Present): number => (a < b ? -1 : Number(a > b));
const ordered = { compare: natural, identity: String };

export const integers: Domain = { name: 'integer', from: toInteger, ...ordered };
export const doubles: Domain = { name: 'double', from: toDouble, ...ordered };

export const decimals: Domain = {
  name: 'decimal',
  from: toDecimal,
  compare: (a, b) => (a as Decimal).compare(b as Decimal),
  identity: (value) => ((value as Decimal).scale > 0 ? `${value}`.replace(/\.?0*$/, '') : `${value}`),
};

/** Where both sides have a fixed number of decimals, a smaller difference does not count. */
export function fixedDoubles(scale: number): Domain {
  const tolerance = 5 / 10 ** (scale + 1);
  return { ...doubles, compare: (a, b) => (Math.abs((a as number) - (b as number)) < tolerance ? 0 : natural(a, b)) };
}

const ZERO_TEXT = momentText(ZERO_MOMENT, 6);

/** With all six decimals, the text of a datetime sorts as its value. What is no date counts as the zero date. */
export const datetimes: Domain = {
  name: 'datetime',
  from(type) {
    if (isTemporal(type) && type.kind !== 'time') return (value) => value + ZERO_TEXT.slice((value as string).length);
    const moment = toMoment(type);
    return (value) => momentText(moment(value)?.value ?? ZERO_MOMENT, 6);
  },
  ...ordered,
};

export const times: Domain = {
  name: 'time',
  from(type) {
    const duration = toDuration(type);
    return (value) => duration(value)?.value ?? null;
  },
  ...ordered,
};

export function strings(collation: Collation): Domain {
  const order = textOrder(collation) as Pick<Domain, 'compare' | 'identity'>;
  return { name: 'string', collation, from: (type) => toCollation(type, collation), ...order };
}

/** The domain in which values of one type are sorted, grouped and told apart. An ENUM goes by its number. */
export function ownDomain(type: SqlType): Domain {
  refuseOpaque(type);
  if (type.kind === 'string') return type.numberOf && !type.isHex ? integers : strings(type.collation);
  // Sorts and temporary tables hold only the decimals that are printed.
  if (type.kind === 'decimal') return { ...decimals, from: () => (value) => (value as Decimal).rounded(type.scale) };
  if (isTemporal(type)) return type.kind === 'time' ? times : datetimes;
  return type.kind === 'double' ? doubles : integers;
}
