import { copyFileSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { leaves } from '../../../engine/bytes/field';
import { corpusCase, corpusCases, unpack } from '../../support/corpus';
import { call, readRows, withEngine } from '../../support/engine';
import { describeWith } from '../../support/requirements';
import { tempDir } from '../../support/temp';
import { asWritten, overlayFaults, undoLines, undoPagesOf } from './helpers';
import type { WrittenVersion } from './workload';

const historiesIn = (dir: string): { file: string; key: string[]; versions: WrittenVersion[] }[] =>
  JSON.parse(readFileSync(join(dir, 'history.json'), 'utf8'));

describeWith(['corpus'], 'histories recorded from MySQL 8', () => {
  for (const entry of corpusCases('recorded').filter(({ kind }) => kind === 'history')) {
    it(`${entry.dir}: every chain is the server's, back to the insert`, () => {
      const { dir } = unpack(entry);
      withEngine((run) => {
        for (const { file, key, versions } of historiesIn(dir)) {
          const chain = run('versions', { file: { path: join(dir, file) }, row: { key }, full: true });
          expect(asWritten(chain)).toEqual(versions);
          expect([chain.end.reason, chain.findings]).toEqual(['insert', []]);
        }
      });
    });

    it(`${entry.dir}: the table as of a transaction holds the version before it`, () => {
      const { dir } = unpack(entry);
      const [{ file, versions }] = historiesIn(dir);
      for (const { trxId } of versions.slice(0, 2)) {
        const { rows, findings } = readRows({ path: join(dir, file) }, { view: { ids: [], maxTrxId: trxId } });
        const seen = versions.find((version) => Number(version.trxId) < Number(trxId));
        const ofThisRow = rows.filter((row) => versions.some((version) => String(version.row) === String(row)));
        expect([ofThisRow, findings]).toEqual([seen && !seen.deleted ? [seen.row] : [], []]);
      }
    });
  }

  for (const name of [
    'history-json-partial',
    'history-virtual-index',
    'history-off-page-redundant',
    'history-instant-dynamic',
  ]) {
    it(`${name}: the overlay explains every byte of undo`, () => {
      expect(overlayFaults(join(unpack(corpusCase('recorded', name)).dir, 'undo_001'))).toEqual([]);
    });
  }

  it('leads from a record to its undo bytes, which name the same row', () => {
    const { dir } = unpack(corpusCase('recorded', 'history-dynamic'));
    const { file: name, key } = historiesIn(dir).find(({ versions }) => versions.length > 2)!;
    const file = { path: join(dir, name) };
    const { position, versions, keyColumns } = call('versions', { file, row: { key } });
    const { fields } = call('page', { file, page: position.page }).layers[0];
    const { link } = [...leaves(fields)].find(
      (field) => field.name === 'DB_ROLL_PTR' && field.offset > position.origin,
    )!;
    const place = call('undoLink', { file, link: link! });
    expect(place).toEqual(versions[1].place);
    const undo = [...leaves(call('page', { file: { path: place.path }, page: place.page }).layers[0].fields)];
    const valueOf = (fieldName: string) =>
      undo.find((field) => field.name === fieldName && field.offset > place.offset)?.value;
    expect([valueOf(keyColumns[0]), valueOf('DB_TRX_ID')]).toEqual([key[0], versions[1].trxId]);
  });

  it('lists the history in commit order, in the command and in the outline', () => {
    const { dir } = unpack(corpusCase('recorded', 'history-dynamic'));
    const { lines, findings } = undoLines(dir);
    const numbers = lines.filter(({ state }) => state === 'history').map(({ trxNo }) => Number(trxNo));
    expect([numbers, findings]).toEqual([numbers.toSorted((a, b) => a - b), []]);
    for (const { key, versions } of historiesIn(dir)) {
      const changes = lines.filter(
        (line) => line.table === 't' && line.previousTrxId && String(Object.values(line.key!)) === String(key),
      );
      expect(changes.map(({ trxId }) => trxId).sort()).toEqual(
        versions
          .slice(0, -1)
          .map(({ trxId }) => trxId)
          .sort(),
      );
    }
    const file = { path: join(dir, 'undo_001') };
    const logs = call('outline', { file, parent: 'history' });
    const here = lines.filter(({ state, path }) => state === 'history' && path === file.path);
    const records = withEngine((run) => logs.flatMap(({ id }) => run('outline', { file, parent: id })));
    expect(records.map(({ target }) => target)).toEqual(here.map(({ page, offset }) => ({ page, offset })));
    expect(call('outline', { file, parent: 'rsegs' })).toHaveLength(128);
  });

  it('names the missing file, and takes the undo from another directory', () => {
    const { dir } = unpack(corpusCase('recorded', 'history-dynamic'));
    const { file: name, key, versions } = historiesIn(dir).find((history) => history.versions.length > 2)!;
    const file = { path: join(tempDir(), 't.ibd') };
    copyFileSync(join(dir, name), file.path);
    const alone = call('versions', { file, row: { key }, full: true });
    expect([asWritten(alone), alone.end.reason]).toEqual([versions.slice(0, 1), 'missing-file']);
    const { findings } = readRows(file, { view: { ids: [], maxTrxId: versions[0].trxId } });
    expect(new Set(findings.map(({ code }) => code))).toEqual(new Set(['history-gone']));
    expect(asWritten(call('versions', { file, row: { key }, full: true, datadir: dir }))).toEqual(versions);
  });

  it("takes nothing from another server's undo, although its pointers lead to records", () => {
    const { dir } = unpack(corpusCase('recorded', 'history-dynamic'));
    const datadir = unpack(corpusCase('recorded', 'history-long-chain')).dir;
    for (const { file, key, versions } of historiesIn(dir)) {
      const chain = call('versions', { file: { path: join(dir, file) }, row: { key }, full: true, datadir });
      expect(asWritten(chain)).toEqual(versions.slice(0, 1));
    }
  });
});

const someOf = (pages: number[]) => pages.filter((_, nth) => nth < 2 || nth % 8 === 0);

describeWith(['corpus'], 'the undo of other versions', () => {
  for (const entry of corpusCases('public').filter(({ file }) => /^(ibdata1|undo)/.test(file ?? ''))) {
    it(`${entry.dir}: the overlay covers its pages, and the history list can be walked`, () => {
      const { file } = unpack(entry);
      // These files come without their tables, so where a key ends is not always known.
      expect(
        overlayFaults(file, someOf(undoPagesOf(file))).filter((fault) => !fault.includes('unknown bytes')),
      ).toEqual([]);
      const history = call('outline', { file: { path: file }, parent: 'history' });
      expect(history.filter(({ kind }) => kind === 'fault')).toEqual([]);
    });
  }
});
