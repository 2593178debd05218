/** Collations applied to text, and the choice of one where several meet. */
import { BINARY, collationByName, type Collation } from '../../schema/collation';
import { SqlError, unsupported } from '../../sql/sql-error';
import { bytesOf } from './conversion';
import { Coercibility, TEXT, type SqlType, type StringType } from './value';

export interface TextOrder {
  compare(a: string, b: string): number;
  /** The same for texts that compare equal. */
  identity(text: string): string;
}

const SHORT = 256;
const left = Buffer.alloc(SHORT);
const right = Buffer.alloc(SHORT);

/** Copies a short ASCII text into `buffer`, which spares most comparisons an allocation. */
function copied(text: string, buffer: Buffer): boolean {
  if (text.length > SHORT) return false;
  for (let i = 0; i < text.length; i++) {
    const code = text.charCodeAt(i);
    if (code > 0x7f) return false;
    buffer[i] = code;
  }
  return true;
}

export function withoutPadding(text: string): string {
  let end = text.length;
  while (text.charCodeAt(end - 1) === 0x20) end--;
  return text.slice(0, end);
}

/** Gives for each text the first that it was given of those that compare equal. */
function representatives(compare: TextOrder['compare']): (text: string) => string {
  const known = new Map<string, string>();
  const sorted: string[] = [];
  return (text) => {
    let found = known.get(text);
    if (found !== undefined) return found;
    let low = 0;
    for (let high = sorted.length; low < high;) {
      const middle = (low + high) >> 1;
      if (compare(sorted[middle], text) < 0) low = middle + 1;
      else high = middle;
    }
    if (low < sorted.length && compare(sorted[low], text) === 0) found = sorted[low];
    else sorted.splice(low, 0, (found = text));
    known.set(text, found);
    return found;
  };
}

/** Refuses a collation whose order is not known exactly. */
export function textOrder(collation: Collation): TextOrder {
  const { compare: compareBytes, name, padSpace } = collation;
  if (!compareBytes) {
    const remedy = 'Its order is not known exactly. Name another with COLLATE, or compare the bytes with BINARY.';
    throw unsupported(`Comparing text under the collation ${name}`, remedy);
  }
  const compare = (a: string, b: string): number => {
    if (a === b) return 0;
    if (copied(a, left) && copied(b, right)) return compareBytes(left, 0, a.length, right, 0, b.length);
    const [first, second] = [bytesOf(a, collation), bytesOf(b, collation)];
    return compareBytes(first, 0, first.length, second, 0, second.length);
  };
  const trimmed = padSpace ? withoutPadding : String;
  if (collation === BINARY || name.endsWith('_bin')) return { compare, identity: trimmed };
  const representative = representatives(compare);
  // Only this family has characters that weigh as two, or as none.
  if (name.includes('_0900_')) return { compare, identity: representative };
  representative(' ');
  return { compare, identity: (text) => trimmed(Array.from(text, (character) => representative(character)).join('')) };
}

const COERCIBILITY_NAMES = ['EXPLICIT', 'NONE', 'IMPLICIT', 'SYSCONST', 'COERCIBLE', 'NUMERIC', 'IGNORABLE'];

function asString(type: SqlType): StringType {
  if (type.kind === 'string') return { kind: 'string', collation: type.collation, coercibility: type.coercibility };
  return { ...TEXT, coercibility: type.kind === 'null' ? Coercibility.NULL : Coercibility.NUMBER };
}

export function illegalMix(types: SqlType[], operation: string): SqlError {
  const names = types
    .map(asString)
    .map(({ collation, coercibility }) => `(${collation.name.replace('mb3', '')},${COERCIBILITY_NAMES[coercibility]})`);
  if (types.length > 3) return new SqlError(1271, `Illegal mix of collations for operation '${operation}'`);
  const list = names.join(types.length === 2 ? ' and ' : ', ');
  return new SqlError(
    types.length === 3 ? 1270 : 1267,
    `Illegal mix of collations ${list} for operation '${operation}'`,
  );
}

/** How much of Unicode a character set holds; one of a higher rank holds all of one of a lower. */
function rank({ charset: { name } }: Collation): number {
  if (name === 'ascii') return 0;
  return name === 'utf8mb4' ? 3 : 1 + Number(/^(utf|ucs)/.test(name));
}

function prevailing(a: StringType, b: StringType): StringType | undefined {
  if (a.coercibility !== b.coercibility) return a.coercibility < b.coercibility ? a : b;
  if (a.collation === b.collation || a.collation === BINARY) return a;
  if (b.collation === BINARY) return b;
  if (a.collation.charset !== b.collation.charset) {
    const difference = rank(a.collation) - rank(b.collation);
    return difference === 0 ? undefined : difference > 0 ? a : b;
  }
  if (a.coercibility === Coercibility.EXPLICIT) return undefined;
  const byBytes = [a, b].find(({ collation }) => collation.name.endsWith('_bin'));
  const collation = collationByName(`${a.collation.charset.name}_bin`)!;
  return byBytes ?? { kind: 'string', collation, coercibility: Coercibility.NONE };
}

/** The string type in which values of these types meet. */
export function commonString(types: SqlType[], operation: string): StringType {
  const common = types.map(asString).reduce((a, b) => {
    const winner = prevailing(a, b);
    if (!winner) throw illegalMix(types, operation);
    return winner;
  });
  return common.coercibility === Coercibility.NUMBER ? TEXT : common;
}
