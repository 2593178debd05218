import fc from 'fast-check';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { DamageError, InputError } from '../../../engine/bytes/errors';
import { charsetByName, charsets, prefixEnd, type Charset } from '../../../engine/schema/charset';
import { Random } from '../../support/random';
import { describeWith } from '../../support/requirements';
import { startServer, type Server } from '../../support/servers';
import { serverCodes, serverTexts } from '../../tools/server-codes';

/** How many random codes of each shape are tried. The generator of the tables has asked for all of them. */
const SAMPLE_SIZE = 1500;
const textSets = charsets.filter(({ name }) => name !== 'binary');
const sqlName = ({ name }: Charset) => name.replace('utf8mb3', 'utf8');

function oneCharacter(charset: Charset, code: Buffer): string | undefined {
  try {
    const text = charset.decode(code, 0, code.length);
    return charset.widthAt(code, 0, code.length) === code.length ? text : undefined;
  } catch (error) {
    if (error instanceof DamageError) return undefined;
    throw error;
  }
}

function sampleCodes({ name, minBytes, maxBytes }: Charset): Buffer[] {
  const random = new Random(1);
  const between = (...ranges: [number, number][]) => Buffer.from(ranges.map((range) => random.int(...range)));
  const tail: [number, number] = [0x7e, 0xc1];
  const makers = [
    () => random.bytes(2),
    () => random.bytes(maxBytes),
    () => between([0x8e, 0x8f], [0xa0, 0xff], [0xa0, 0xff]),
    () => between([0xe0, 0xef], tail, tail),
    () => between([0xf0, 0xf5], tail, tail, tail),
    () => between([0x80, random.pick([0x85, 0xff])], [0x30, 0x3a], [0x80, 0xff], [0x2f, 0x39]),
    () => between([0, 0], [0, 0x11], [0, 0xff], [0, 0xff]),
    () => between([0xd8, 0xdc], [0xd8, 0xdc], [0xdb, 0xdf], [0xdb, 0xdf]),
  ];
  const longer = maxBytes === 1 ? [] : makers.flatMap((make) => Array.from({ length: SAMPLE_SIZE }, make));
  return [...Array.from({ length: 256 }, (_, byte) => Buffer.of(byte)), ...longer].filter(
    (code) => code.length <= maxBytes && code.length % minBytes === 0 && !(name === 'ascii' && code[0] > 0x7f),
  );
}

for (const vendor of ['mysql', 'mariadb'] as const) {
  describeWith([vendor], `character sets against ${vendor}`, () => {
    let server: Server;
    beforeAll(async () => void (server = await startServer(vendor)));
    afterAll(() => server.kill());
    const known = textSets.filter(({ name }) => vendor === 'mysql' || name !== 'gb18030');

    it('knows every one, with its width', async () => {
      const listed = await server.rows('SELECT character_set_name, maxlen FROM information_schema.character_sets');
      expect(listed.map(([name]) => [name, `${charsetByName(name!)?.maxBytes}`])).toEqual(listed);
    });

    it.each(known.map((charset) => [charset.name, charset] as const))('reads and writes %s', async (_, charset) => {
      const codes = sampleCodes(charset);
      const texts = await serverTexts(server, sqlName(charset), codes);
      const misread = codes.filter((code, i) => oneCharacter(charset, code) !== texts[i]);
      expect(misread.slice(0, 10).map((code) => code.toString('hex'))).toEqual([]);

      const characters = [...new Set(texts)].filter((text): text is string => !!text && !/\p{Surrogate}/u.test(text));
      const expected = await serverCodes(
        server,
        sqlName(charset),
        characters.map((text) => text.codePointAt(0)!),
      );
      expect(characters.filter((text, i) => !charset.encode(text).equals(expected[i])).slice(0, 10)).toEqual([]);
    });
  });
}

describe('character sets', () => {
  it('take utf8 for utf8mb3, in any case', () => {
    expect(charsetByName('UTF8')?.name).toBe('utf8mb3');
    expect(charsetByName('constructor')).toBeUndefined();
  });

  it('read only their range, and give text or a DamageError for any bytes', () => {
    const property = fc.property(fc.constantFrom(...charsets), fc.uint8Array({ maxLength: 8 }), (charset, data) => {
      const outcome = (bytes: Buffer, start: number) => {
        try {
          return charset.decode(bytes, start, start + data.length);
        } catch (error) {
          expect(error).toBeInstanceOf(DamageError);
          return (error as Error).message;
        }
      };
      expect(outcome(Buffer.from([0xa1, ...data, 0xa1, 0x30]), 1)).toBe(outcome(Buffer.from(data), 0));
    });
    fc.assert(property, { seed: 1, numRuns: 3000 });
  });

  it('keep a byte order mark and a stored U+FFFD', () => {
    expect(charsetByName('utf8mb4')!.decode(Buffer.from('efbbbfefbfbd', 'hex'), 0, 6)).toBe('\uFEFF\uFFFD');
  });

  it('say where text goes wrong', () => {
    expect(() => charsetByName('utf8mb3')!.decode(Buffer.from('ab😀'), 0, 6)).toThrow(/0xF09F9880 at byte 2/);
  });

  it.each(['latin1', 'utf8mb3', 'ucs2', 'gbk'])('refuse to encode what %s lacks', (name) => {
    expect(() => charsetByName(name)!.encode('😀')).toThrow(InputError);
  });

  it.each(['utf8mb4', 'utf16', 'utf16le', 'utf32', 'gb18030'])('count a prefix of %s in characters', (name) => {
    const charset = charsetByName(name)!;
    const bytes = charset.encode('a😀中b');
    expect(charset.decode(bytes, 0, prefixEnd(charset, bytes, 0, bytes.length, 3))).toBe('a😀中');
  });
});
