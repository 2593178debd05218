import { expect, test } from 'vitest';
import { Lexer } from '../../../engine/sql/lexer';
import { quoteName, quoteString } from '../../../engine/sql/quoting';
import { MAX_NESTING, TokenStream } from '../../../engine/sql/token-stream';
import { Random } from '../../support/random';

function tokensOf(text: string) {
  const lexer = new Lexer(text);
  const tokens = [];
  for (let token = lexer.next(); token.kind !== 'end'; token = lexer.next())
    tokens.push(`${token.kind} ${token.value}`);
  return tokens;
}

test.each([
  ['1st 1e3 1e .5 0x1F 0xZ', ['word 1st', 'number 1e3', 'word 1e', 'number .5', 'hex 1F', 'word 0xZ']],
  ["b'01' x'' _utf8'a'", ['bits 01', 'hex ', 'word _utf8', 'string a']],
  [String.raw`'a''b\'\\' "c""\n" '\%'`, ["string a'b'\\", 'double-quoted c"\n', 'string \\%']],
  ['`a``b\\`', ['name a`b\\']],
  ['1--1 -- gone\n# too\n/* and */<=>', ['number 1', 'symbol -', 'symbol -', 'number 1', 'symbol <=>']],
  ['/*!50100 a */ /*M!100301 b*/ /*M!999999\\- enable the sandbox mode */', ['word a', 'word b']],
])('%j', (text, expected) => {
  expect(tokensOf(text)).toEqual(expected);
});

test('what is quoted reads back the same', () => {
  const random = new Random(1);
  for (let round = 0; round < 500; round++) {
    const text = Array.from({ length: random.int(0, 6) }, () => random.pick([...'\'"`\\\n\r\0%_né'])).join('');
    expect(tokensOf(`${quoteString(text)} ${quoteName(text)}`)).toEqual([`string ${text}`, `name ${text}`]);
  }
});

test('an error gives its line and column in the script', () => {
  expect(() => tokensOf("a\n  'b")).toThrow("Line 2, column 3: this ' is never closed");
  const tokens = new TokenStream('a b', { line: 7, column: 10 });
  tokens.next();
  expect(() => tokens.expect('(', 'LIKE')).toThrow('Line 7, column 12: expected "(" or LIKE, but found "b"');
});

test('nesting is limited', () => {
  const nested = (depth: number) => new TokenStream(`${'('.repeat(depth)}1${')'.repeat(depth)}`);
  expect(nested(MAX_NESTING).parenthesizedSource()).toHaveLength(2 * MAX_NESTING - 1);
  expect(() => nested(100_000).skip()).toThrow(`deeper than ${MAX_NESTING} levels`);
});

test('source text is kept without its comments', () => {
  expect(new TokenStream("( a /* x */+ ')' -- y\n)").parenthesizedSource()).toBe("a + ')'");
});
