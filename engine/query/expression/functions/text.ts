/** String functions. Positions count characters, from 1. */
import { createHash } from 'node:crypto';
import { buf as crc32 } from 'crc-32';
import { BINARY, type Collation } from '../../../schema/collation';
import { SqlError } from '../../../sql/sql-error';
import { bytesOf, canEncode, toCollation } from '../../values/conversion';
import type { Domain } from '../../values/domain';
import { BYTES, INTEGER, TEXT, UNSIGNED, type SqlType, type Value } from '../../values/value';
import { commonStringOf, ordering, stringDomain } from '../comparison';
import { converted, whenPresent, type Builder, type Functions, type Term } from '../term';
import { asInteger, toBits } from './arithmetic';

/** A longer result is NULL, as on a server with its default max_allowed_packet. */
const LONGEST_RESULT = 4 * 2 ** 20;

export const asText = (term: Term, collation: Collation): (() => string | null) =>
  converted(term, toCollation(term.type, collation));

/** A text that can be indexed by character. */
const charactersOf = (text: string): string | string[] => (/[\ud800-\udbff]/.test(text) ? [...text] : text);

function slice(text: string, start: number, end?: number): string {
  const part = charactersOf(text).slice(start, end);
  return typeof part === 'string' ? part : part.join('');
}

/** `signature` has an `s` for each string argument and an `n` for each number; the last letter repeats. */
const textual =
  <Operands extends (string | number | undefined)[]>(
    signature: string,
    compute: (...operands: Operands) => string | null,
  ): Builder =>
  (args, context, name) => {
    const isText = (place: number): boolean => (signature[place] ?? signature.at(-1)) === 's';
    const texts = args.filter((_, place) => isText(place));
    const type = texts.length > 0 ? commonStringOf(texts, name) : TEXT;
    const operands = args.map((arg, place) =>
      isText(place) ? asText(arg, type.collation) : whenPresent([asInteger(arg, context)], Number),
    );
    const evaluate = whenPresent(operands, (...values) => {
      const result = compute(...(values as Operands));
      return result !== null && result.length <= LONGEST_RESULT ? result : null;
    });
    return { type, nullable: true, evaluate };
  };

/** A function of one string, which is also given its collation. */
const ofText =
  (type: SqlType | undefined, compute: (text: string, collation: Collation) => Value): Builder =>
  ([arg], _, name) => {
    const own = commonStringOf([arg], name);
    return {
      type: type ?? own,
      nullable: true,
      evaluate: whenPresent([asText(arg, own.collation)], (text) => compute(text, own.collation)),
    };
  };

const ofBytes = (type: SqlType, compute: (bytes: Buffer) => Value): Builder =>
  ofText(type, (text, collation) => compute(bytesOf(text, collation)));
const digest = (algorithm: string): Builder =>
  ofBytes(TEXT, (bytes) => createHash(algorithm).update(bytes).digest('hex'));

function repeat(text: string, count: number): string | null {
  return text.length * count > LONGEST_RESULT ? null : text && text.repeat(Math.max(0, count));
}

function substring(text: string, position: number, length = Infinity): string {
  const start = position < 0 ? charactersOf(text).length + position : position - 1;
  return start < 0 || length <= 0 ? '' : slice(text, start, start + length);
}

const padding = (atStart: boolean): Builder =>
  textual('sns', (text: string, length: number, pad: string) => {
    const missing = length - charactersOf(text).length;
    if (length < 0 || length > LONGEST_RESULT || (missing > 0 && pad === '')) return null;
    if (missing <= 0) return slice(text, 0, length);
    const filler = slice(pad.repeat(Math.ceil(missing / charactersOf(pad).length)), 0, missing);
    return atStart ? filler + text : text + filler;
  });

const trimming = (leading: boolean, trailing: boolean): Builder =>
  textual('s', (text: string, unwanted: string = ' ') => {
    let [start, end] = [0, text.length];
    while (leading && unwanted && text.startsWith(unwanted, start)) start += unwanted.length;
    while (trailing && unwanted && end - unwanted.length >= start && text.endsWith(unwanted, end))
      end -= unwanted.length;
    return text.slice(start, end);
  });

function replace(text: string, from: string, to: string): string | null {
  const parts = from ? text.split(from) : [text];
  return (parts.length - 1) * to.length > LONGEST_RESULT ? null : parts.join(to);
}

function substringIndex(text: string, delimiter: string, count: number): string {
  if (!delimiter || count === 0) return '';
  const parts = text.split(delimiter);
  return (count > 0 ? parts.slice(0, count) : parts.slice(count)).join(delimiter);
}

/** A character changes only into one other, which its character set has. */
const changingCase = (change: (text: string) => string): Builder =>
  ofText(undefined, (text, collation) => {
    if (collation === BINARY) return text;
    const limit = collation.charset.maxBytes === 1 ? '\xfe' : '\uffff';
    return text.replace(/[a-z]+|[^\0-\x7f]/gi, (part) => {
      const changed = change(part);
      const fits = changed.length === part.length && part <= limit && changed <= limit;
      return fits && canEncode(collation.charset, changed) ? changed : part;
    });
  });

const concatWithSeparator: Builder = (args, _, name) => {
  const type = commonStringOf(args, name);
  const [separator, ...parts] = args.map((arg) => asText(arg, type.collation));
  const join = (between: string): string =>
    parts
      .map((part) => part())
      .filter((text) => text !== null)
      .join(between);
  return { type, nullable: true, evaluate: whenPresent([separator], join) };
};

const sameUnder =
  (domain: Domain) =>
  (a: string, b: string): boolean =>
    a === b || domain.compare(a, b) === 0;

const locate: Builder = ([needle, haystack, from], context, name) => {
  const domain = stringDomain([needle, haystack], name);
  const same = sameUnder(domain);
  const operands = [needle, haystack].map((arg) => asText(arg, domain.collation!));
  const evaluate = whenPresent(
    [operands[0], operands[1], from ? asInteger(from, context) : () => 1],
    (sought, text, first) => {
      const [wanted, all] = [[...sought], [...text]];
      for (let at = Number(first) - 1; at >= 0 && at + wanted.length <= all.length; at++) {
        if (wanted.every((character, place) => same(character, all[at + place]))) return at + 1;
      }
      return 0;
    },
  );
  return { type: INTEGER, evaluate };
};

export const ANY_RUN = Symbol('%');
export const ANY_ONE = Symbol('_');
export type LikePart = string | typeof ANY_RUN | typeof ANY_ONE;

export function likeParts(pattern: string, escape = '\\'): LikePart[] {
  const characters = [...pattern];
  const parts: LikePart[] = [];
  for (let at = 0; at < characters.length; at++) {
    const character = characters[at];
    if (character === escape && at + 1 < characters.length) parts.push(characters[++at]);
    else parts.push(character === '%' ? ANY_RUN : character === '_' ? ANY_ONE : character);
  }
  return parts;
}

/** After a mismatch only the latest `%` takes one more character, so no pattern takes exponential time. */
export function matchesLike(text: string, parts: LikePart[], same: (a: string, b: string) => boolean): boolean {
  const characters = charactersOf(text);
  let [next, resumePart, resumeAt] = [0, -1, 0];
  for (let at = 0; at < characters.length;) {
    const part = parts[next];
    if (part === ANY_RUN) [resumePart, resumeAt] = [++next, at];
    else if (part === ANY_ONE || (part !== undefined && same(part, characters[at]))) [next, at] = [next + 1, at + 1];
    else if (resumePart < 0) return false;
    else [next, at] = [resumePart, ++resumeAt];
  }
  return parts.slice(next).every((part) => part === ANY_RUN);
}

export function likeEscape(escape: Term | undefined): string {
  const text = escape?.constant ? `${escape.evaluate() ?? ''}` : undefined;
  if (escape && (text === undefined || [...text].length > 1)) throw new SqlError(1210, 'Incorrect arguments to ESCAPE');
  return text || '\\';
}

const like: Builder = ([subject, pattern, escapeArg]) => {
  const domain = stringDomain([subject, pattern], 'like');
  const same = sameUnder(domain);
  const escape = likeEscape(escapeArg);
  const patternText = toCollation(pattern.type, domain.collation!);
  const parts = converted(pattern, (value) => likeParts(patternText(value) ?? '', escape));
  return {
    type: INTEGER,
    evaluate: whenPresent([asText(subject, domain.collation!), parts], (text, wanted) =>
      Number(matchesLike(text, wanted, same)),
    ),
  };
};

const compareStrings: Builder = (args, _, name) => {
  const { collation, compare } = stringDomain(args, name);
  return {
    type: INTEGER,
    evaluate: whenPresent([asText(args[0], collation!), asText(args[1], collation!)], (a, b) =>
      Math.sign(compare(a, b)),
    ),
  };
};

const hex: Builder = (args, context, name) => {
  const [arg] = args;
  if (arg.type.kind === 'string' || 'fraction' in arg.type)
    return ofBytes(TEXT, (bytes) => bytes.toString('hex').toUpperCase())(args, context, name);
  return {
    type: TEXT,
    evaluate: whenPresent([asInteger(arg, context)], (value) => toBits(value).toString(16).toUpperCase()),
  };
};

function unhex(text: string): string | null {
  return /^[\da-f]*$/i.test(text) ? Buffer.from(text.length % 2 ? `0${text}` : text, 'hex').toString('latin1') : null;
}

const char: Builder = (args, context) => {
  const codes = args.map((arg) => asInteger(arg, context));
  const bytes = (code: Value): string | null =>
    code === null ? '' : unhex((toBits(code as number) & 0xffffffffn).toString(16));
  return { type: BYTES, evaluate: () => codes.map((code) => bytes(code())).join('') };
};

const element: Builder = ([place, ...args], context, name) => {
  const type = commonStringOf(args, name);
  const texts = args.map((arg) => asText(arg, type.collation));
  return {
    type,
    nullable: true,
    evaluate: whenPresent([asInteger(place, context)], (number) => texts[Number(number) - 1]?.()),
  };
};

const field: Builder = ([subject, ...list]) => {
  const orders = list.map((item) => ordering(subject, item, '='));
  return { type: INTEGER, nullable: false, evaluate: () => orders.findIndex((order) => order() === 0) + 1 };
};

const characterLength = ofText(INTEGER, (text) => charactersOf(text).length);
const byteLength = ofBytes(INTEGER, (bytes) => bytes.length);
const upper = changingCase((text) => text.toUpperCase());
const lower = changingCase((text) => text.toLowerCase());

export const text: Functions = {
  like: [2, 3, like],
  concat: [1, Infinity, textual('s', (...parts: string[]) => parts.join(''))],
  concat_ws: [2, Infinity, concatWithSeparator],
  repeat: [2, 2, textual('sn', repeat)],
  space: [1, 1, textual('n', (count: number) => repeat(' ', count))],
  substring: [2, 3, textual('sn', substring)],
  substr: [2, 3, textual('sn', substring)],
  mid: [3, 3, textual('sn', substring)],
  left: [2, 2, textual('sn', (whole: string, count: number) => substring(whole, 1, count))],
  right: [2, 2, textual('sn', (whole: string, count: number) => (count > 0 ? slice(whole, -count) : ''))],
  substring_index: [3, 3, textual('ssn', substringIndex)],
  lpad: [3, 3, padding(true)],
  rpad: [3, 3, padding(false)],
  'trim both': [1, 2, trimming(true, true)],
  'trim leading': [1, 2, trimming(true, false)],
  'trim trailing': [1, 2, trimming(false, true)],
  ltrim: [1, 1, trimming(true, false)],
  rtrim: [1, 1, trimming(false, true)],
  replace: [3, 3, textual('s', replace)],
  reverse: [1, 1, textual('s', (whole: string) => [...whole].reverse().join(''))],
  upper: [1, 1, upper],
  ucase: [1, 1, upper],
  lower: [1, 1, lower],
  lcase: [1, 1, lower],
  length: [1, 1, byteLength],
  octet_length: [1, 1, byteLength],
  char_length: [1, 1, characterLength],
  character_length: [1, 1, characterLength],
  locate: [2, 3, locate],
  instr: [2, 2, ([haystack, needle], context, name) => locate([needle, haystack], context, name)],
  strcmp: [2, 2, compareStrings],
  ascii: [1, 1, ofBytes(INTEGER, (bytes) => bytes[0] ?? 0)],
  char: [1, Infinity, char],
  hex: [1, 1, hex],
  unhex: [1, 1, ofText(BYTES, unhex)],
  elt: [2, Infinity, element],
  field: [2, Infinity, field],
  md5: [1, 1, digest('md5')],
  sha: [1, 1, digest('sha1')],
  sha1: [1, 1, digest('sha1')],
  crc32: [1, 1, ofBytes(UNSIGNED, (bytes) => crc32(bytes) >>> 0)],
};
