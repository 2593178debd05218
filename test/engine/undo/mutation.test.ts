import { closeSync, cpSync, openSync, readFileSync, writeSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { stampChecksum } from '../../../engine/page/checksum';
import { usedEnd } from '../../../engine/page/undo/undo-page';
import { openTablespace } from '../../../engine/space/open';
import { corpusCase, unpack } from '../../support/corpus';
import { coverageFaults } from '../../support/coverage';
import { call, withEngine } from '../../support/engine';
import { Random } from '../../support/random';
import { describeWith } from '../../support/requirements';
import { tempDir } from '../../support/temp';

/** A soak runs more: INNODB_ROUNDS=5000. */
const ROUNDS = Number(process.env.INNODB_ROUNDS ?? 24);

describeWith(['corpus'], 'damaged undo pages', () => {
  for (const [seed, name] of ['history-json-partial', 'history-virtual-index'].entries()) {
    it(`${name}: every request answers, the overlay stays whole, and no version gets another key`, () => {
      const dir = tempDir('mutated');
      cpSync(unpack(corpusCase('recorded', name)).dir, dir, { recursive: true });
      const table = { path: join(dir, 'test', 't.ibd') };
      const keys: string[][] = JSON.parse(readFileSync(join(dir, 'history.json'), 'utf8')).map(
        ({ key }: { key: string[] }) => key,
      );
      const places = keys.flatMap((key) =>
        call('versions', { file: table, row: { key } }).versions.flatMap(({ rollPointer: { target } }) =>
          target ? [{ key, ...target }] : [],
        ),
      );
      const random = new Random(seed);
      let noticed = 0;
      for (let round = 0; round < ROUNDS; round++) {
        const { key, path, page, offset } = random.pick(places);
        const space = openTablespace(path);
        const [sound, bytes] = [space.stored(page), space.stored(page)];
        space.source.close();
        for (let nth = random.int(1, 3); nth > 0; nth--) {
          const at = random.pick([random.int(38, 132), offset + random.int(0, 40), random.int(38, usedEnd(sound))]);
          bytes[at] = random.pick([0, 0xff, bytes[at] ^ (1 << random.int(0, 7)), random.int(0, 255)]);
        }
        stampChecksum(bytes, space.format);
        const file = openSync(path, 'r+');
        writeSync(file, bytes, 0, bytes.length, page * bytes.length);
        withEngine((run) => {
          const view = run('page', { file: { path }, page });
          expect(coverageFaults(view.layers[0].fields, bytes.length)).toEqual([]);
          const { versions, columns, end } = run('versions', { file: table, row: { key } });
          for (const { cells } of versions)
            expect(cells.filter((_, i) => columns[i].role === 'key').map(({ text }) => text)).toEqual(key);
          if (end.reason !== 'insert') noticed++;
          run('rows', { file: table, view: { ids: [], maxTrxId: '1' }, anchor: { at: 'key', key }, count: 2 });
          if (round % 4 > 0) return;
          run('undoRecords', { file: { path }, each: () => {} });
          for (const { id, hasChildren } of run('outline', { file: { path }, parent: 'history' }))
            if (hasChildren && id.includes(`:${page}:`)) run('outline', { file: { path }, parent: id });
        });
        writeSync(file, sound, 0, sound.length, page * sound.length);
        closeSync(file);
      }
      expect(noticed).toBeGreaterThan(0);
    }, 600_000);
  }
});
