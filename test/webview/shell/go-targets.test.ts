import { expect, it } from 'vitest';
import { goTargets } from '../../../webview/shell/go-targets';

it.each([
  ['5', ['Page 5', 'Byte 5 of this page', 'Key 5 in PRIMARY']],
  ['0x10', ['Byte 16 of this page', 'Key 0x10 in PRIMARY']],
  ['3:255', ['Page 3, byte 255', 'Key 3:255 in PRIMARY']],
  ['9:255', ['Key 9:255 in PRIMARY']],
  ['@16,383', ['Byte 16383 of this page', 'Key @16,383 in PRIMARY']],
  ['= 5', ['Key 5 in PRIMARY']],
  ['16384', ['Key 16384 in PRIMARY']],
  [' ', []],
])('reads %j', (text, labels) => {
  expect(goTargets(text, { pages: 6, pageSize: 16384, index: 'PRIMARY' }).map(({ label }) => label)).toEqual(labels);
});
