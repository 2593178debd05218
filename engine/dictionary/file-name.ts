/**
 * How the names of databases, tables and partitions are spelled on disk. Letters, digits and `_`
 * stand for themselves. Most other letters of the European alphabets become `@` and two
 * characters, and the rest `@` and four hex digits.
 */
import runs from './file-name-pairs.json';

/** In the table, which a test writes from a real server, each run is of pairs whose second characters are consecutive. */
const LETTERS = new Map(
  Object.entries(runs).flatMap(([first, letters]) =>
    [...letters].map((letter, step): [string, string] => [
      first[0] + String.fromCharCode(first.charCodeAt(1) + step),
      letter,
    ]),
  ),
);
const PAIRS = new Map([...LETTERS].map(([pair, letter]) => [letter, pair]));

/** Names that Windows keeps for devices get `@@@` after them, on every system. */
const DEVICE = /^(CON|PRN|AUX|NUL|(COM|LPT)[1-9])$/i;

export function encodeFileName(name: string): string {
  if (DEVICE.test(name)) return `${name}@@@`;
  return name.replace(
    /\W/g,
    (character) => `@${PAIRS.get(character) ?? character.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
}

/** What no server would have written is left as it is. */
export function decodeFileName(name: string): string {
  return name.replace(/@(?:@@$|([0-9a-f]{4})|([0-~]{2}))/g, (spelling, hex?: string, pair?: string) => {
    if (hex) return String.fromCharCode(parseInt(hex, 16));
    return pair ? (LETTERS.get(pair) ?? spelling) : '';
  });
}
