import { createCipheriv } from 'node:crypto';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { inspect as show } from 'node:util';
import { describe, expect, it } from 'vitest';
import { crc32c } from '../../../../engine/bytes/checksum';
import { leaves } from '../../../../engine/bytes/field';
import { parseSpaceFlags } from '../../../../engine/page/space-format';
import { checkStoredPage, decodePage, describeEncryptionInfo, openCipher } from '../../../../engine/page/transform';
import { readMariaDbKeys, readMySqlKeyring } from '../../../../engine/page/transform/key-files';
import { corpusCase, unpack } from '../../../support/corpus';
import { Random } from '../../../support/random';
import { describeWith } from '../../../support/requirements';
import { tempDir } from '../../../support/temp';
import { openFile, openRecorded } from './stored-file';

function fileWith(contents: string | Buffer): string {
  const path = join(tempDir('keys'), 'keys');
  writeFileSync(path, contents);
  return path;
}

const keyError = (pattern: RegExp) => expect.objectContaining({ kind: 'key', message: expect.stringMatching(pattern) });

describe("MariaDB's key file", () => {
  const [short, long] = ['aB'.repeat(16), '3c'.repeat(32)];
  const text = `# keys\r\n\r\n1;${short}\r\n  70;${long} # for the archive`;

  it.each([
    ['UTF-8', Buffer.from(text)],
    ['UTF-8 with a byte order mark', Buffer.from(`\ufeff${text}`)],
    ['UTF-16', Buffer.from(`\ufeff${text}`, 'utf16le')],
  ])('is read in %s', (_, contents) => {
    const keys = readMariaDbKeys(fileWith(contents));
    expect([...keys].map(([id, versions]) => [id, versions.get(1)!.toString('hex')])).toEqual([
      [1, short.toLowerCase()],
      [70, long],
    ]);
  });

  it('is refused by line number, without quoting the line', () => {
    const path = fileWith(`1;${short}\n2;${short}f`);
    expect(() => readMariaDbKeys(path)).toThrow(keyError(/^Line 2 of (?!.*aBaB)/));
  });

  it('is refused with the remedy if it is itself encrypted', () => {
    expect(() => readMariaDbKeys(fileWith('Salted__12345678'))).toThrow(keyError(/openssl enc -d/));
  });
});

describe("MySQL's keyring", () => {
  it.each(['', '{"elements":[{"data":"5EC2E7"', '{}', 'null', '1;5EC2E7'])(
    'is not %j, which stays unquoted',
    (text) => {
      expect(() => readMySqlKeyring(fileWith(text))).toThrow(keyError(/^(?!.*5EC2E7).* is not a MySQL keyring/));
    },
  );
});

/** No server that writes these two can be installed, so the pages are made here, by the format's rules. */
describe('the encryption of MySQL 5.7', () => {
  const random = new Random(5);
  const [master, keyAndIv, plain] = [random.bytes(32), random.bytes(64), random.bytes(16384)];
  const format = parseSpaceFlags(0x2021)!;
  const uuid = '01234567-89ab-cdef-0123-456789abcdef';
  const encrypt = (mode: string, key: Buffer, iv: Buffer | null, data: Buffer) =>
    createCipheriv(`aes-256-${mode}`, key, iv).setAutoPadding(false).update(data);
  plain.write('45bf0000000000000000', 24, 'hex');
  const stored = Buffer.from(plain);
  stored.write('000f000045bf', 24, 'hex');
  for (const [from, to] of [
    [38, 16374],
    [16352, 16384],
  ]) {
    stored.set(encrypt('cbc', keyAndIv.subarray(0, 32), keyAndIv.subarray(32, 48), stored.subarray(from, to)), from);
  }

  it.each([
    ['lCA\0\0\0\x02', 'INNODBKey-17-2'],
    ['lCA\0\0\0\x02\0\0\0\0', 'INNODBKey-17-2'],
    [`lCB\0\0\0\x02${uuid}`, `INNODBKey-${uuid}-2`],
    [`lCB\0\0\0\x02\0\0\0\0${uuid}`, `INNODBKey-${uuid}-2`],
  ])('is read with the info %j', (head, name) => {
    const page0 = Buffer.alloc(16384);
    const keyAt = 10390 + page0.write(head, 10390, 'latin1');
    page0.set(encrypt('ecb', master, null, keyAndIv), keyAt);
    page0.writeUInt32BE(crc32c(keyAndIv), keyAt + 64);
    const keyring = fileWith(JSON.stringify({ elements: [{ user: '', data_id: name, data: master.toString('hex') }] }));
    expect(decodePage(stored, format, openCipher(page0, format, keyring)).equals(plain)).toBe(true);
    expect(describeEncryptionInfo(page0, format)).toMatchObject([{ offset: 10390, length: head.length + 68 }]);
  });
});

describeWith(['corpus'], "a file that MySQL's keyring protects", () => {
  const paths = (dir = 'encrypted-dynamic') => unpack(corpusCase('recorded', dir));

  it('asks for the keyring, and leaves its checksums unchecked', () => {
    const space = openFile(paths().file);
    expect(() => space.page(4)).toThrow(keyError(/--keyring/));
    expect(checkStoredPage(space.stored(4), space.format).state).toBe('unchecked');
  });

  it("names the master key that another server's keyring lacks", () => {
    const { keyring } = paths('encrypted-component-keyring');
    expect(() => openFile(paths().file, keyring)).toThrow(
      keyError(/does not hold the master key INNODBKey-[\da-f-]{36}-1\./),
    );
  });

  it('tells a wrong key and a cut keyring from a missing key', () => {
    const keyring = readFileSync(paths().keyring!);
    expect(() => openFile(paths().file, fileWith(keyring.subarray(0, 130)))).toThrow(keyError(/cut short/));
    keyring[120] ^= 1;
    expect(() => openFile(paths().file, fileWith(keyring))).toThrow(keyError(/is the wrong one/));
  });

  it('shows no key, in its cipher or in the fields of page 0', () => {
    const space = openRecorded('encrypted-dynamic');
    expect(show(space.cipher, { showHidden: true, depth: 5 })).not.toMatch(/Buffer|Uint8Array/);
    const fields = [...leaves(describeEncryptionInfo(space.stored(0), space.format))];
    expect(fields.filter(({ value }) => value === undefined).map(({ name }) => name)).toEqual(['key_info', 'checksum']);
  });
});
