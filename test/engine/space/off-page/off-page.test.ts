import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { DamageError } from '../../../../engine/bytes/errors';
import { ignoreFindings } from '../../../../engine/bytes/finding';
import { readCatalog } from '../../../../engine/dictionary/catalog';
import { typeOfPage } from '../../../../engine/page/frame';
import { FieldState } from '../../../../engine/record/offsets';
import { isPageInUse } from '../../../../engine/space/extents';
import { offPageChain, offPagePages, readOffPage } from '../../../../engine/space/off-page';
import type { PageReader } from '../../../../engine/space/page-reader';
import { findRoots, readSegments } from '../../../../engine/space/segments';
import type { Tablespace } from '../../../../engine/space/tablespace';
import { corpusCase, corpusCases, unpack } from '../../../support/corpus';
import { sample } from '../../../support/engine';
import { Random } from '../../../support/random';
import { describeWith } from '../../../support/requirements';
import { openFile, pageNumbers } from '../../page/transform/stored-file';

/** The file, and the local bytes of each off-page value in its clustered index. */
function valuesOf(path: string, keyring?: string) {
  const space = openFile(path, keyring);
  const roots = findRoots(space, readSegments(space, ignoreFindings));
  const [tree] = readCatalog({ path, space, roots }, {}, ignoreFindings)[0].bind().trees;
  const values = [...tree.leaves(ignoreFindings)].flatMap(({ page, origins }) =>
    origins.flatMap((origin) => {
      const { states, starts, ends } = page.locate(tree.offsets, origin);
      return tree.layout.fields.flatMap(({ codec }, i) =>
        states[i] === FieldState.EXTERNAL
          ? [{ field: Buffer.from(page.bytes.subarray(starts[i], ends[i])), codec }]
          : [],
      );
    }),
  );
  return { space, values, fields: values.map(({ field }) => field) };
}

const recorded = (dir: string) => valuesOf(unpack(corpusCase('recorded', dir)).file);

/** The same pages, with one of them changed. */
function changed(space: Tablespace, pageNo: number, change: (page: Buffer) => unknown): PageReader {
  const page = Buffer.from(space.page(pageNo));
  change(page);
  return { format: space.format, pageCount: space.pageCount, page: (n) => (n === pageNo ? page : space.page(n)) };
}

function longest(space: Tablespace, fields: Buffer[], format: string) {
  const chains = fields
    .map((field) => ({ field, ...offPageChain(space, field) }))
    .filter((chain) => chain.format === format);
  return chains.reduce((a, b) => (b.parts.length > a.parts.length ? b : a));
}

function blobChain() {
  const { space, fields } = valuesOf(sample('documents'));
  const { field, parts } = longest(space, fields, 'BLOB');
  return { space, field, first: parts[0].page, second: parts[1].page };
}

it('names the page at which a BLOB chain loops, ends early or overflows', () => {
  const { space, field, first, second } = blobChain();
  const faults: [PageReader, number, RegExp][] = [
    [changed(space, second, (page) => page.writeUInt32BE(first, 42)), first, /been here before|more than/],
    [changed(space, first, (page) => page.writeUInt32BE(first, 42)), first, /been here before/],
    [changed(space, first, (page) => page.writeUInt32BE(0xffffffff, 42)), first, /hold [\d,]+ of its/],
    [changed(space, second, (page) => page.writeUInt32BE(0xfffffff0, 38)), second, /has room for/],
    [changed(space, second, (page) => page.fill(0)), second, /ALLOCATED|no part/],
  ];
  for (const [pages, page, message] of faults) {
    expect(() => readOffPage(pages, field)).toThrow(message);
    expect(offPageChain(pages, field).findings).toMatchObject([{ page, code: 'off-page-chain' }]);
  }
});

it.each([
  [/never written/, (reference: Buffer) => reference.fill(0)],
  [/freed/, (reference: Buffer) => reference.fill(0xff, 4, 8)],
  [/freed/, (reference: Buffer) => reference.fill(0, 16)],
  [/names page 16777/, (reference: Buffer) => reference.fill(1, 4, 5)],
  [/4 GiB/, (reference: Buffer) => reference.fill(1, 15, 16)],
  [/of its 4,294,967,295 bytes/, (reference: Buffer) => reference.fill(0xff, 16)],
  [/more than the 1 byte/, (reference: Buffer) => reference.writeUInt32BE(1, 16)],
])('says of a bad reference: %s', (message, change) => {
  const { space, field } = blobChain();
  change(field.subarray(-20));
  expect(() => readOffPage(space, field)).toThrow(message);
});

it('follows BLOB pages with no type only in a file that may be older than types', () => {
  const { space, field, first } = blobChain();
  const pages = changed(space, first, (page) => page.writeUInt16BE(0, 24));
  const withAtomicBlobs = (atomicBlobs: boolean) => ({ ...pages, format: { ...pages.format, atomicBlobs } });
  expect(readOffPage(withAtomicBlobs(false), field).equals(readOffPage(space, field))).toBe(true);
  expect(() => readOffPage(withAtomicBlobs(true), field)).toThrow(/instead of BLOB/);
});

describeWith(['corpus'], 'off-page values', () => {
  const cases = corpusCases('recorded').filter(
    ({ kind, features }) => kind === 'tablespace' && features.includes('off-page'),
  );

  it.each(cases.map((entry) => [entry.dir, entry] as const))(
    'of %s own the pages that the descriptors call used',
    (_, entry) => {
      const { file, keyring } = unpack(entry);
      const { space, fields } = valuesOf(file, keyring);
      const used = pageNumbers(space).filter(
        (pageNo) => isPageInUse(space, pageNo) && /^Z?B?LOB/.test(typeOfPage(space.page(pageNo), space.format) ?? ''),
      );
      expect(fields.flatMap((field) => offPagePages(space, field)).sort((a, b) => a - b)).toEqual(used);
    },
  );

  it('are read in the version that their reference names', () => {
    const { dir } = unpack(corpusCase('recorded', 'history-json-partial'));
    const { space, values } = valuesOf(join(dir, 'test', 't.ibd'));
    const history: { versions: { row: string[] }[] }[] = JSON.parse(readFileSync(join(dir, 'history.json'), 'utf8'));
    const oldDocuments = new Set(history.flatMap(({ versions }) => versions.slice(1).map(({ row }) => row[3])));
    const olderThatMatch = values.flatMap(({ field, codec }) => {
      const textOf = (version: number) => {
        const older = Buffer.from(field);
        older.writeUInt32BE(version, field.length - 12);
        const bytes = readOffPage(space, older);
        return codec.text(bytes, 0, bytes.length);
      };
      const newest = field.readUInt32BE(field.length - 12);
      const older = Array.from({ length: newest - 1 }, (_, i) => textOf(i + 1));
      return older.filter((text) => text !== textOf(newest) && oldDocuments.has(text));
    });
    // Not all: a small change is made in place, and only undo has what it overwrote.
    expect(olderThatMatch.length).toBeGreaterThan(0);
  });

  const formats = [
    ['LOB', 'off-page-compact'],
    ['ZBLOB', 'compressed-1k'],
    ['ZLOB', 'compressed-1k'],
  ];

  it.each(formats)('as %s give their start without their last page', (format, dir) => {
    const { space, fields } = recorded(dir);
    const { field, parts, length } = longest(space, fields, format);
    const whole = readOffPage(space, field);
    expect(whole.length).toBe(length);
    for (const limit of [0, 5, 769, length - 1, length, length + 1]) {
      expect(readOffPage(space, field, limit).equals(whole.subarray(0, limit)), `${limit}`).toBe(true);
    }
    const cut = changed(space, parts.at(-1)!.page, (page) => page.fill(0));
    expect(readOffPage(cut, field, 800).equals(whole.subarray(0, 800))).toBe(true);
    expect(() => readOffPage(cut, field)).toThrow(DamageError);
  });

  it.each(formats)('as %s give only damage when mutated', (format, dir) => {
    const { space, fields } = recorded(dir);
    const { field, length } = longest(space, fields, format);
    const owned = offPagePages(space, field);
    const random = new Random(4);
    let refusals = 0;
    for (let round = 0; round < Number(process.env.MUTATIONS ?? 100); round++) {
      const pages = changed(space, random.chance(0.6) ? owned[0] : random.pick(owned), (page) => {
        for (let i = 0; i < 3; i++)
          page[random.int(8, random.pick([60, 700]))] = random.pick([0, 1, 0xff, random.int(0, 255)]);
      });
      offPageChain(pages, field);
      for (const walk of [
        () => expect(readOffPage(pages, field).length).toBe(length),
        () => offPagePages(pages, field),
      ]) {
        try {
          walk();
        } catch (error) {
          if (!(error instanceof DamageError)) throw error;
          refusals++;
        }
      }
    }
    expect(refusals).toBeGreaterThan(10);
  });
});
