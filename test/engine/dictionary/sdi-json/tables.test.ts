import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { DamageError, InputError } from '../../../../engine/bytes/errors';
import { ignoreFindings } from '../../../../engine/bytes/finding';
import { readSchemaFile } from '../../../../engine/dictionary/schema-file';
import { parseSdi, readSdi, sdiTree } from '../../../../engine/dictionary/sdi';
import { tablesFromSdi } from '../../../../engine/dictionary/sdi-json/tables';
import { createTableSql } from '../../../../engine/schema/create-table';
import { openTablespace } from '../../../../engine/space/open';
import { corpusCase, corpusCases, unpack, type CorpusCase } from '../../../support/corpus';
import { Random } from '../../../support/random';
import { describeWith } from '../../../support/requirements';

/** The documents of a case's tables. Tests reach into them freely. */
// eslint-disable-next-line @typescript-eslint/no-explicit-any
function documentsOf(entry: CorpusCase): any[] {
  const { dir, file } = unpack(entry);
  const space = openTablespace(file, entry.keyring && join(dir, 'keyring'));
  try {
    return readSdi(sdiTree(space, [])!, ignoreFindings)
      .filter(({ type }) => type === 1)
      .map(parseSdi);
  } finally {
    space.source.close();
  }
}

const publicDocument = (dir: string) => documentsOf(corpusCase('public', dir))[0];

describeWith(['corpus'], 'tables from SDI', () => {
  const recorded = corpusCases('recorded').filter(({ kind }) => kind === 'tablespace');

  test.each(recorded.map((entry) => [entry.dir, entry] as const))('%s prints as MySQL 8 did', (_, entry) => {
    const { dir } = unpack(entry);
    const path = join(
      dir,
      readdirSync(dir).find((name) => name.endsWith('.sql'))!,
    );
    const shown = readFileSync(path, 'utf8')
      .trim()
      .split(/;\n*$|;\n\n/)
      .filter(Boolean);
    const printed = documentsOf(entry).flatMap(tablesFromSdi).map(createTableSql);
    // SDI does not keep the next AUTO_INCREMENT value up to date.
    expect(printed.sort()).toEqual(shown.map((sql) => sql.replace(/ AUTO_INCREMENT=\d+/, '')).sort());
    expect(readSchemaFile(path, { vendor: 'MySQL', mysql8: true }).tables.map(createTableSql)).toEqual(shown);
  });

  test("MySQL 8.0.11's key parts, which have no hidden flag, are only the declared ones", () => {
    const [{ indexes }] = tablesFromSdi(publicDocument('8.0.11/fts_empty'));
    expect(
      indexes
        .filter(({ internal }) => internal)
        .map(({ name, parts }) => [name, parts.map((part) => part.column.name)]),
    ).toEqual([
      ['GEN_CLUST_INDEX', []],
      ['FTS_DOC_ID_INDEX', ['FTS_DOC_ID']],
    ]);
    expect(indexes.flatMap(({ parts }) => parts).some(({ column }) => column.name.startsWith('DB_'))).toBe(false);
  });

  test('each partition has its own id, roots and instant defaults', () => {
    const document = publicDocument('8.0.27/old_instant_part_p0');
    const { partitions } = document.dd_object;
    // As after TRUNCATE PARTITION, which rebuilds that one alone.
    partitions[1].se_private_data = '';
    const tables = tablesFromSdi(document);
    expect(tables.map(({ partition, id }) => [partition, Number(id)])).toEqual(
      partitions.map((part: { name: string; se_private_id: number }) => [part.name, part.se_private_id]),
    );
    expect(new Set(tables.map(({ indexes }) => indexes[0].root!.spaceId)).size).toBe(partitions.length);
    const added = tables.map(({ columns }) => columns.filter(({ instant }) => instant?.default !== undefined).length);
    expect(added.slice(0, 3)).toEqual([1, 0, 1]);
  });

  test('a document of the wrong shape is damage, never a crash', () => {
    const random = new Random(5);
    const documents = [
      ...recorded.filter(({ dir }) => /instant|functional|multi|fulltext|spatial/.test(dir)).flatMap(documentsOf),
      publicDocument('8.0.27/old_instant_part_p0'),
    ];
    const wrong = [undefined, null, -1, 0, 1.5, 99, 2 ** 64, '', 'id=x;root=-1;default=0;', true, [], [null], {}];
    let refused = 0;
    for (let round = 0; round < 1000; round++) {
      const document = structuredClone(random.pick(documents));
      const places: [Record<string, unknown>, string][] = [];
      JSON.stringify(document, function (key, value) {
        if (key) places.push([this, key]);
        return value;
      });
      const [holder, key] = random.pick(places);
      holder[key] = random.pick(wrong);
      try {
        tablesFromSdi(document).forEach(createTableSql);
      } catch (error) {
        if (!(error instanceof DamageError || error instanceof InputError)) throw error;
        refused++;
      }
    }
    expect(refused).toBeGreaterThan(200);
  });
});
