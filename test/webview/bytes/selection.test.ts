import { expect, it } from 'vitest';
import type { Field } from '../../../engine/api/protocol';
import { pathAt, resolve, selectionOf, subjectOf } from '../../../webview/bytes/selection';
import { call, sample } from '../../support/engine';

const fieldsOf = (name: string, page: number) => call('page', { file: { path: sample(name) }, page }).layers[0].fields;

function* everyField(fields: Field[]): Generator<Field> {
  for (const field of fields) yield* [field, ...everyField(field.children ?? [])];
}

it.each([
  ['orders', 0],
  ['orders', 1],
  ['orders', 2],
  ['orders', 6],
  ['planets', 3],
  ['documents', 3],
  ['types_dynamic', 4],
])('in %s, page %i, each byte has a leaf and each field can be selected, NULL columns too', (name, page) => {
  const fields = fieldsOf(name, page);
  const bytes = Array.from({ length: 16384 }, (_, offset) => offset);
  const isExplained = (offset: number) => {
    const leaf = pathAt(fields, offset).at(-1)!;
    return !leaf.children?.length && leaf.offset <= offset && offset < leaf.offset + leaf.length;
  };
  expect(bytes.filter((offset) => !isExplained(offset))).toEqual([]);
  expect([...everyField(fields)].filter((field) => resolve(fields, selectionOf(field)).at(-1) !== field)).toEqual([]);
});

it('takes a pointer to mean the whole structure that starts there', () => {
  // The first INODE entry follows the File Header and a list node.
  const fields = fieldsOf('page_demo', 2);
  expect(resolve(fields, { offset: 50 }).at(-1)).toMatchObject({ length: 8 });
  expect(resolve(fields, { offset: 50, pointedAt: true }).at(-1)).toMatchObject({ offset: 50, length: 192 });
});

it('finds the record around a field, and none around a header', () => {
  const fields = fieldsOf('page_demo', 3);
  expect(subjectOf(pathAt(fields, 253)).at(-1)).toMatchObject({ name: 'record', offset: 248, length: 32 });
  expect(subjectOf(pathAt(fields, 16))).toEqual([]);
});

it('falls back to the byte when the selected field is gone', () => {
  expect(resolve(fieldsOf('page_demo', 3), { offset: 16, name: 'gone', length: 3 }).at(-1)?.name).toBe('FIL_PAGE_LSN');
});
