export const MAX_SCALE = 30;
export const MAX_PRECISION = 65;
/** The decimals that a division adds to its dividend's. */
export const DIVISION_SCALE = 4;

const powers: bigint[] = [];
const tenTo = (exponent: number): bigint => (powers[exponent] ??= 10n ** BigInt(exponent));
const toGroups = (digits: number): number => Math.ceil(digits / 9) * 9;

export type Rounding = 'nearest' | 'toward-zero' | 'floor' | 'ceiling';

/** An exact number: `units` ÷ 10 to the power of `scale`. */
export class Decimal {
  constructor(
    readonly units: bigint,
    readonly scale: number,
  ) {}

  /** The text must be a number, with or without an exponent. */
  static parse(text: string): Decimal {
    const [digits, exponent = '0'] = text.split(/e/i);
    const [whole, fraction = ''] = digits.split('.');
    // Beyond this every digit is lost, or no column holds the number.
    const scale = fraction.length - Math.max(-400, Math.min(400, Number(exponent)));
    const units = BigInt(whole + fraction);
    return scale < 0 ? new Decimal(units * tenTo(-scale), 0) : new Decimal(units, scale);
  }

  private unitsAt(scale: number): bigint {
    return scale === this.scale ? this.units : this.units * tenTo(scale - this.scale);
  }

  plus(other: Decimal): Decimal {
    const scale = Math.max(this.scale, other.scale);
    return new Decimal(this.unitsAt(scale) + other.unitsAt(scale), scale);
  }

  negated(): Decimal {
    return new Decimal(-this.units, this.scale);
  }

  times(other: Decimal): Decimal {
    return new Decimal(this.units * other.units, this.scale + other.scale);
  }

  /** A quotient keeps whole groups of nine decimals, more than are printed, so 1 / 3 * 3 prints as 1.0000. */
  dividedBy(other: Decimal): Decimal {
    const scale = Math.max(
      toGroups(this.scale) + toGroups(other.scale),
      toGroups(this.scale + other.scale + DIVISION_SCALE),
    );
    return new Decimal(this.unitsAt(scale + other.scale) / other.units, scale);
  }

  remainder(other: Decimal): Decimal {
    const scale = Math.max(this.scale, other.scale);
    return new Decimal(this.unitsAt(scale) % other.unitsAt(scale), scale);
  }

  compare(other: Decimal): number {
    const scale = Math.max(this.scale, other.scale);
    const mine = this.unitsAt(scale);
    const theirs = other.unitsAt(scale);
    return mine < theirs ? -1 : Number(mine > theirs);
  }

  /** A half goes away from zero. A negative `scale` rounds to tens, hundreds and so on. */
  rounded(scale: number, rounding: Rounding = 'nearest'): Decimal {
    if (scale >= this.scale) return scale === this.scale ? this : new Decimal(this.unitsAt(scale), scale);
    const unit = tenTo(this.scale - scale);
    const rest = this.units % unit;
    let kept = this.units / unit;
    if (rounding === 'nearest') kept += (rest * 2n) / unit;
    else if (rounding === 'floor' && rest < 0n) kept--;
    else if (rounding === 'ceiling' && rest > 0n) kept++;
    return scale < 0 ? new Decimal(kept * tenTo(-scale), 0) : new Decimal(kept, scale);
  }

  /** The nearest number with at most this many digits, counted at its own scale. */
  clamped(precision: number): Decimal {
    const greatest = tenTo(precision) - 1n;
    if (this.units > greatest) return new Decimal(greatest, this.scale);
    return this.units < -greatest ? new Decimal(-greatest, this.scale) : this;
  }

  toString(): string {
    const sign = this.units < 0n ? '-' : '';
    const digits = `${sign ? -this.units : this.units}`.padStart(this.scale + 1, '0');
    return this.scale === 0 ? sign + digits : `${sign}${digits.slice(0, -this.scale)}.${digits.slice(-this.scale)}`;
  }
}
