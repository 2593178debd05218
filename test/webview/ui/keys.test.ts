import { expect, it } from 'vitest';
import { parseKey } from '../../../webview/ui/keys';

it.each([
  ['Smith, John', 1, ['Smith, John']],
  ['Smith, John', 2, ['Smith', 'John']],
  ["7, 'a, b', 'it''s '", 3, ['7', 'a, b', "it's "]],
  ["O'Neil, D'Arcy", 2, ["O'Neil", "D'Arcy"]],
  ["''", 1, ['']],
])('reads %j as a key of %i columns', (text, columns, key) => {
  expect(parseKey(text, columns)).toEqual(key);
});
