import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { unpack } from '../support/corpus';
import { call, readRows } from '../support/engine';
import { describeWith } from '../support/requirements';
import { allCases, refOf, tableCases, titleOf } from './tables';

describeWith(['corpus'], 'a sound file raises no alarm', () => {
  const files = allCases.filter(({ file, kind, dir }) => file && kind !== 'redo' && dir !== '8.0.19/encrypted');
  for (const entry of files) {
    it(`${titleOf(entry)} ${entry.file}`, () => {
      expect(call('verify', { file: refOf(entry) }).findings.slice(0, 4)).toEqual([]);
    });
  }

  for (const entry of allCases.filter(({ kind }) => kind === 'history')) {
    it(titleOf(entry), () => {
      const { dir } = unpack(entry);
      for (const name of [
        'ibdata1',
        'undo_001',
        'undo_002',
        ...readdirSync(join(dir, 'test')).map((table) => join('test', table)),
      ]) {
        expect(call('verify', { file: { path: join(dir, name) } }).findings.slice(0, 4), name).toEqual([]);
      }
    });
  }

  for (const entry of allCases.filter(({ kind }) => kind === 'crash')) {
    it(`${titleOf(entry)} after redo`, () => {
      for (const { name } of entry.tables!) {
        const path = join(unpack(entry).dir, 'expected', `${name}.redo-only.ibd`);
        expect(call('verify', { file: { path } }).findings.slice(0, 4), name).toEqual([]);
      }
    });
  }
});

describeWith(['corpus'], 'salvage of a sound file gives its rows', () => {
  for (const entry of tableCases) {
    it(titleOf(entry), () => {
      const [salvaged, plain] = [true, false].map((salvage) => readRows(refOf(entry), { salvage }));
      expect(salvaged.findings).toEqual([]);
      expect(JSON.stringify(salvaged.rows) === JSON.stringify(plain.rows)).toBe(true);
    });
  }
});
