import { readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { expect, it } from 'vitest';
import { pageLayers } from '../../../engine/page/transform';
import { findDataFiles } from '../../../engine/recovery/data-files';
import { Tablespaces } from '../../../engine/recovery/tablespaces';
import { corpusCase, unpack } from '../../support/corpus';
import { copyOfDirectory } from '../../support/crashes';
import { describeWith } from '../../support/requirements';

describeWith(['corpus'], 'the pages that recovery writes to an encrypted tablespace', () => {
  const cases = ['encrypted-dynamic', 'encrypted-compressed', 'encrypted-page-compression'];
  it.each(cases)('are the very bytes that the server wrote: %s', (name) => {
    const { dir, file, keyring } = unpack(corpusCase('recorded', name));
    const copy = copyOfDirectory(dir);
    const found = findDataFiles(copy);
    const spaces = new Tablespaces(copy, found, { keyring });
    const space = spaces.open(found.spaces[0].identity!.id)!;
    let decryptedPages = 0;
    for (let pageNo = 0; pageNo < space.pageCount; pageNo++) {
      const stored = space.read(pageNo);
      const decrypted = pageLayers(stored, space.format, space.cipher).layers.find(({ kind }) => kind === 'decrypted');
      if (decrypted) decryptedPages++;
      space.write(pageNo, decrypted?.bytes ?? stored);
      // A doublewrite copy is encrypted already.
      if (pageNo % 2) space.write(pageNo, stored);
    }
    spaces.close();
    expect(decryptedPages).toBeGreaterThan(4);
    expect(readFileSync(join(copy, basename(file))).equals(readFileSync(file))).toBe(true);
  });
});
