/** Every character set of MySQL and MariaDB. Tables are unpacked on first use. */
import type { Charset } from './charsets/character-set';
import { tableCharset } from './charsets/code-table';
import codeTables from './charsets/code-tables.json';
import { UTF8MB4, unicodeCharsets } from './charsets/unicode';

export { prefixEnd, type Charset } from './charsets/character-set';
export { UTF8MB4 };

/** The server hands binary strings on unconverted, so their text is whatever they are in UTF-8. */
const binary: Charset = { ...UTF8MB4, name: 'binary', maxBytes: 1, pad: Buffer.alloc(1), widthAt: () => 1 };

export const charsets: readonly Charset[] = [
  binary,
  ...unicodeCharsets,
  ...Object.entries(codeTables).map(([name, table]) => tableCharset(name, table)),
];

/** Takes any letter case, and `utf8` for `utf8mb3`. */
export function charsetByName(name: string): Charset | undefined {
  const wanted = name.toLowerCase().replace(/^utf8$/, 'utf8mb3');
  return charsets.find((charset) => charset.name === wanted);
}
