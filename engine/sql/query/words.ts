/** Which bare words can be names, and the refusal of syntax that we know but do not run. */
import { unsupported, type SqlError } from '../sql-error';
import type { TokenStream } from '../token-stream';

/** The reserved words of MySQL 5.7 that can meet a name in the statements that we read. */
const RESERVED = new Set(
  `ADD ALL ALTER ANALYZE AND AS ASC BETWEEN BIGINT BINARY BLOB BOTH BY CALL CASE CHANGE CHAR CHARACTER CHECK COLLATE
COLUMN CONDITION CONSTRAINT CONVERT CREATE CROSS DATABASE DATABASES DECIMAL DEFAULT DELAYED DELETE DESC DESCRIBE DISTINCT
DISTINCTROW DIV DOUBLE DROP DUAL ELSE EXISTS EXPLAIN FALSE FLOAT FOR FORCE FOREIGN FROM GROUP HAVING HIGH_PRIORITY IF
IGNORE IN INDEX INNER INSERT INT INTEGER INTERVAL INTO IS JOIN KEY KEYS LEADING LEFT LIKE LIMIT LOCK LOW_PRIORITY MATCH
MOD NATURAL NOT NULL ON OR ORDER OUTER PARTITION PRIMARY PROCEDURE RANGE READ REFERENCES REGEXP RENAME REPEAT REPLACE
RIGHT RLIKE SCHEMA SELECT SEPARATOR SET SHOW STRAIGHT_JOIN TABLE THEN TO TRAILING TRUE UNION UNIQUE UNSIGNED UPDATE USE
USING VALUES VARCHAR WHEN WHERE WITH WRITE XOR`.split(/\s+/),
);

export function seesIdentifier(tokens: TokenStream): boolean {
  const { kind, value } = tokens.peek();
  return kind === 'name' || (kind === 'word' && !RESERVED.has(value.toUpperCase()));
}

export function identifier(tokens: TokenStream, what: string): string {
  if (!seesIdentifier(tokens)) throw tokens.expected(what);
  return tokens.next().value;
}

/** The next token in capitals, if it is a keyword or a symbol. */
export function nextWord(tokens: TokenStream, ahead = 0): string {
  const { kind, value } = tokens.peek(ahead);
  if (kind === 'symbol') return value;
  return kind === 'word' ? value.toUpperCase() : '';
}

export function refusal(tokens: TokenStream, what: string): SqlError {
  const { line, column } = tokens.error('').position;
  return unsupported(`Line ${line}, column ${column}: ${what}`);
}

/** Throws if one of the phrases comes next. */
export function refuse(tokens: TokenStream, ...phrases: string[]): void {
  const found = phrases.find((phrase) => tokens.sees(phrase));
  if (found) throw refusal(tokens, found);
}
