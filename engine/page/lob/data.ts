import type { Field } from '../../bytes/field';
import type { Placed } from '../../bytes/struct';
import { counted } from '../../bytes/words';
import type { PageBody } from '../file-header';

export const PLAIN_DATA = 'A part of the value, byte for byte.';
export const ZLIB_DATA = 'A part of a zlib stream that holds the value.';

/** None if it is empty. */
export function dataField(offset: number, length: number, meaning: string): Field[] {
  return length > 0 ? [{ name: 'data', offset, length, role: 'value', meaning, display: counted(length, 'byte') }] : [];
}

/** The data at `start`, as long as the header's `length` says, but never beyond the page. */
export function measuredData(body: PageBody, length: Placed<number>, start: number, meaning: string): Field[] {
  const stated = length.read(body.page);
  const room = body.end - start;
  if (stated > room) {
    body.report({
      page: body.pageNo,
      offset: length.offset,
      code: 'off-page-length',
      message: `${length.name} is ${stated}, but the page has room for ${counted(room, 'byte')}.`,
      expected: `at most ${room}`,
      found: String(stated),
    });
  }
  return dataField(start, Math.min(stated, room), meaning);
}
