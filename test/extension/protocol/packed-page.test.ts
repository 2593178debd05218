import { deflateSync } from 'node:zlib';
import { expect, it } from 'vitest';
import type { PageView } from '../../../engine/api/protocol';
import { packPage, unpackPage } from '../../../extension/protocol/packed-page';
import { call, sample } from '../../support/engine';

const roundTrip = (view: PageView) => unpackPage(structuredClone(packPage(view, deflateSync)));

it.each([
  ['planets', 0],
  ['planets', 2],
  ['planets', 3],
  ['documents', 5],
  ['types_dynamic', 4],
  ['orders', 10],
])('%s, page %i survives packing', async (name, page) => {
  const view = call('page', { file: { path: sample(name) }, page });
  expect(await roundTrip(view)).toEqual(view);
});

it('packs the offsets of a 64 KiB page, NULL and an empty text', async () => {
  const fields = [
    { name: 'a', offset: 0, length: 65536, value: null },
    { name: 'b', offset: 65535, length: 0, value: '', children: [] },
  ];
  const view = call('page', { file: { path: sample('planets') }, page: 0 });
  view.layers.push({ kind: 'inflated', bytes: new Uint8Array(4), fields });
  expect((await roundTrip(view)).layers[1].fields).toEqual(fields);
});
