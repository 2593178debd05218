import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { corpusCase, corpusCases, unpack } from '../support/corpus';
import { coverageFaults, unknownRuns } from '../support/coverage';
import { call, readRows, withEngine } from '../support/engine';
import { describeWith } from '../support/requirements';

const cases = corpusCases('public').filter(
  ({ kind, file }) => ['system', 'doublewrite'].includes(kind) || file?.startsWith('mysql.ibd'),
);

describeWith(['corpus'], 'system tablespaces, doublewrite files and mysql.ibd', () => {
  it.each(cases)('explains the pages of $dir', (entry) => {
    const file = { path: unpack(entry).file };
    const faults = withEngine((run) => {
      const pages = Array.from({ length: run('info', { file }).pages }, (_, page) => page);
      return pages
        .filter((page) => process.env.ALL_PAGES || page < 16 || page % (page < 400 ? 7 : 97) === 0)
        .flatMap((page) => {
          const { layers, findings, copyOf, notices } = run('page', { file, page });
          // Nothing here has the schema of a page that was copied from a table of MySQL 8.
          const lacksSchema = copyOf && notices.some(({ kind }) => kind === 'file');
          return [
            ...findings.map(({ message }) => message),
            ...layers.flatMap(({ fields, bytes }) => coverageFaults(fields, bytes.length)),
            ...(lacksSchema ? [] : layers.flatMap(({ fields }) => unknownRuns(fields))),
          ].map((fault) => `page ${page}: ${fault}`);
        });
    });
    expect(faults.slice(0, 5)).toEqual([]);
  });

  it("reads SYS_TABLES as the server's information_schema did", () => {
    const { dir, file } = unpack(corpusCase('public', '5.7/ibdata1_sakila'));
    const { rows: expected } = JSON.parse(readFileSync(join(dir, 'sys_tables.json'), 'utf8'));
    // information_schema counts the three system columns, and leaves out the format bit and the virtual columns.
    const shown = readRows({ path: file, table: 'SYS_TABLES' }).rows.map(([name, id, columns, , , , , space]) => [
      name,
      id,
      space,
      String((Number(columns) % 65536) + 3),
    ]);
    expect(shown.sort()).toEqual(expected.sort());
  });

  it("marks the tablespaces that MySQL 8's dictionary has and the directory lacks", () => {
    const { dir } = unpack(corpusCase('public', '8.0.36/mysql'));
    const { dictionary, files } = call('directory', { file: { path: dir } });
    expect(dictionary).toBe('mysql.ibd');
    expect(files).toContainEqual(expect.objectContaining({ file: 'undo_001', kind: 'undo', state: 'missing' }));
    expect(files).toContainEqual(expect.objectContaining({ database: 'sys', table: 'sys_config', state: 'missing' }));
  });

  it('opens a doublewrite file that was never written', () => {
    const { dir } = unpack(corpusCase('recorded', 'crash-change-buffer'));
    const info = call('info', { file: { path: join(dir, '#ib_16384_1.dblwr') } });
    expect(info).toMatchObject({ kind: 'doublewrite', pageSize: 16384, findings: [] });
  });
});
