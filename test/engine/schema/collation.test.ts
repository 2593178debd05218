import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { BINARY, collationById, collationByName, defaultCollation } from '../../../engine/schema/collation';
import { corpusCase, expectedRows } from '../../support/corpus';
import { Random } from '../../support/random';
import { describeWith } from '../../support/requirements';
import { startServer, type Server } from '../../support/servers';

const modern = (name: string) => name.replace(/^utf8_/, 'utf8mb3_');

function orderOf(name: string) {
  const { charset, compare } = collationByName(name)!;
  return (left: string, right: string) => {
    const [a, b] = [charset.encode(`<${left}>`), charset.encode(`((${right})`)];
    return Math.sign(compare!(a, 1, a.length - 1, b, 2, b.length - 1));
  };
}

for (const [program, vendor] of [
  ['mysql', 'MySQL'],
  ['mariadb', 'MariaDB'],
] as const) {
  describeWith([program], `collations against ${vendor}`, () => {
    let server: Server;
    beforeAll(async () => void (server = await startServer(program)));
    afterAll(() => server.kill());

    it('knows every id and name', async () => {
      const listed = await server.rows(
        vendor === 'MySQL'
          ? 'SELECT id, collation_name FROM information_schema.collations'
          : 'SELECT id, full_collation_name FROM information_schema.collation_character_set_applicability',
      );
      const names = listed.map(([, name]) => modern(name!));
      expect(listed.map(([id]) => collationById(Number(id), vendor)?.name)).toEqual(names);
      expect(listed.map(([, name]) => collationByName(name!)?.name)).toEqual(names);
    });

    it('knows every default', async () => {
      const listed = await server.rows(
        'SELECT character_set_name, default_collate_name FROM information_schema.character_sets',
      );
      expect(listed.map(([charset]) => defaultCollation(charset!, false)?.name)).toEqual(
        listed.map(([, name]) => modern(name!)),
      );
    });

    const { charset: latin1 } = collationByName('latin1_bin')!;
    const latin1Characters = [...latin1.decode(Buffer.from(Array.from({ length: 256 }, (_, byte) => byte)), 0, 256)];
    const wholePlane = Array.from({ length: 0x10100 }, (_, n) => String.fromCodePoint(n)).filter(
      (c) => !/\p{Surrogate}/u.test(c),
    );
    it.each([
      ['latin1_swedish_ci', latin1Characters],
      ['latin1_general_ci', latin1Characters],
      ['ascii_general_ci', latin1Characters.slice(0, 128)],
      ['utf8mb4_general_ci', wholePlane],
    ])('sorts every character as %s does', async (name, characters) => {
      const { charset, compare } = collationByName(name)!;
      const codes = new Random(1).shuffle(characters).map((character) => charset.encode(character));
      await server.query(`CREATE TABLE ${name} (n INT, v VARCHAR(1) COLLATE ${name}) ENGINE=MyISAM;
        INSERT INTO ${name} VALUES ${codes.map((code, n) => `(${n},0x${code.toString('hex')})`)}`);
      const [[expected]] = await server
        .query('SET group_concat_max_len = 1000000')
        .then(() => server.rows(`SELECT GROUP_CONCAT(n ORDER BY v, n) FROM ${name}`));
      const sorted = [...codes.keys()].sort((a, b) =>
        compare!(codes[a], 0, codes[a].length, codes[b], 0, codes[b].length),
      );
      expect(sorted.join() === expected).toBe(true);
    });
  });
}

describeWith(['corpus'], 'utf8mb4_0900_ai_ci against MySQL 8', () => {
  it('puts the keys of a real index in strictly rising order', () => {
    const keys = expectedRows(corpusCase('recorded', 'collation-0900')).map((row) => row.at(-1)!);
    const order = orderOf('utf8mb4_0900_ai_ci');
    expect(keys.length).toBeGreaterThan(1000);
    expect(keys.filter((key, i) => i > 0 && order(keys[i - 1], key) !== -1)).toEqual([]);
  });
});

describe('utf8mb4_0900_ai_ci, by the Unicode Collation Algorithm', () => {
  const order = orderOf('utf8mb4_0900_ai_ci');

  it.each([
    ['Straße', 'STRASSE'],
    ['é', 'e\u0301'],
    ['a\0b', 'ab'],
    ['한글', '한글'.normalize('NFD')],
    ['가', '가'.normalize('NFD')],
    ['\uF900', '\u8C48'],
  ])('takes %s for %s', (a, b) => expect(order(a, b)).toBe(0));

  it('puts listed characters before Tangut, core ideographs, their extensions and the unassigned', () => {
    const rising = [
      '',
      ' ',
      '😀',
      '1',
      'a',
      'a ',
      'я',
      '가',
      '\u{17000}',
      '一',
      '\u9FD5',
      '\u3400',
      '\u{20000}',
      '\u0378',
      '\u9FD6',
    ];
    expect(rising.slice(1).map((text, i) => order(rising[i], text))).toEqual(rising.slice(1).map(() => -1));
  });
});

describe('collations', () => {
  it.each([
    [76, 'utf8mb3_tolower_ci'],
    [255, 'utf8mb4_0900_ai_ci'],
    [277, 'utf8mb4_vi_0900_ai_ci'],
    [278, 'utf8mb4_0900_as_cs'],
    [300, 'utf8mb4_vi_0900_as_cs'],
    [309, 'utf8mb4_0900_bin'],
    [323, 'utf8mb4_mn_cyrl_0900_as_cs'],
    [272, undefined],
  ])("know MySQL 8's id %i", (id, name) => expect(collationById(id, 'MySQL')?.name).toBe(name));

  it('are one object for each name', () => {
    expect(collationById(63, 'MariaDB')).toBe(BINARY);
    expect(defaultCollation('utf8mb4', true)).toBe(collationByName('UTF8MB4_0900_AI_CI'));
  });

  it('have no order where we do not know it', () => {
    expect(collationByName('utf8mb4_unicode_ci')!.compare).toBeUndefined();
    expect(collationByName('utf8mb4_klingon_ci')).toBeUndefined();
  });

  it('pad utf8mb4_bin but not utf8mb4_0900_bin', () => {
    expect([orderOf('utf8mb4_bin')('a', 'a '), orderOf('utf8mb4_0900_bin')('a', 'a ')]).toEqual([0, -1]);
  });
});
