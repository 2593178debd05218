import { expect, it } from 'vitest';
import { DamageError } from '../../../../engine/bytes/errors';
import { isZero } from '../../../../engine/bytes/field';
import { checkStoredPage, decodePage } from '../../../../engine/page/transform';
import { corpusCases, unpack } from '../../../support/corpus';
import { Random } from '../../../support/random';
import { describeWith } from '../../../support/requirements';
import { inspect, openFile, openRecorded, pageNumbers, survey } from './stored-file';

const files = [...corpusCases('public'), ...corpusCases('recorded')].filter(
  ({ kind, features }) =>
    ['tablespace', 'system', 'undo'].includes(kind) && !features.includes('encrypted (no key supplied)'),
);

describeWith(['corpus'], 'stored pages', () => {
  it('all have a valid checksum, open, and are covered by their fields', () => {
    const faults = files.flatMap((entry) => {
      const { file, keyring } = unpack(entry);
      return survey(openFile(file, keyring)).faults.map((fault) => `${entry.dir} ${fault}`);
    });
    expect(files.length).toBeGreaterThan(200);
    expect(faults.slice(0, 10)).toEqual([]);
  });

  it.each([
    ['compressed-1k', 'disk inflated'],
    ['page-compression-lz4', 'disk decompressed'],
    ['encrypted-component-keyring', 'disk decrypted'],
    ['encrypted-compressed', 'disk decrypted inflated'],
    ['encrypted-page-compression', 'disk decrypted decompressed'],
  ])('of %s have the layers: %s', (dir, path) => {
    expect(survey(openRecorded(dir)).paths).toContain(path);
  });

  it('are not copied when they are plain', () => {
    const space = openRecorded('types-dynamic');
    const stored = space.stored(4);
    expect(decodePage(stored, space.format)).toBe(stored);
  });

  it('may be cut short after their compressed data', () => {
    const space = openRecorded('page-compression-zlib');
    const stored = space.stored(4);
    const short = stored.subarray(0, 38 + stored.readUInt16BE(32));
    expect(checkStoredPage(short, space.format).state).toBe('valid');
    expect(decodePage(short, space.format).equals(space.page(4))).toBe(true);
  });

  const kinds = ['compressed-1k', 'compressed-8k', 'types-compressed', 'off-page-compressed', 'page-4k-dynamic'];
  kinds.push('page-compression-lz4', 'page-compression-zlib', 'encrypted-compressed', 'encrypted-page-compression');
  it.each(kinds)('of %s give only damage when mutated, and stay covered', (dir) => {
    const space = openRecorded(dir);
    const random = new Random(3);
    const written = pageNumbers(space)
      .map((pageNo) => space.stored(pageNo))
      .filter((page) => !isZero(page));
    for (let round = 0; round < Number(process.env.MUTATIONS ?? 150); round++) {
      const page = Buffer.from(random.pick(written));
      // Headers and the arrays at the end steer the reading; the middle is mostly data.
      const place = () =>
        random.pick([random.int(0, 160), page.length - random.int(1, 120), random.int(0, page.length - 1)]);
      for (let count = random.int(1, 4); count > 0; count--) page[place()] = random.pick([0, 0xff, random.int(0, 255)]);
      const { fault, coverage } = inspect(space, page);
      if (fault) expect(fault, `round ${round}`).toBeInstanceOf(DamageError);
      expect(coverage, `round ${round}`).toEqual([]);
    }
  });
});
