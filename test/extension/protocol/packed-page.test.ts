import { expect, it } from 'vitest';
import { packPage, unpackPage } from '../../../extension/protocol/packed-page';
import { sample, withEngine } from '../../support/engine';

it.each(['planets', 'documents', 'types_dynamic'])('every page of %s survives packing', (name) => {
  withEngine((call) => {
    const file = { path: sample(name) };
    for (let page = 0; page < call('info', { file }).pages; page++) {
      const view = call('page', { file, page });
      expect(unpackPage(structuredClone(packPage(view)))).toEqual(view);
    }
  });
});
