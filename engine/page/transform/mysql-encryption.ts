/** MySQL's ENCRYPTION='Y': AES-256-CBC over all that follows the File Header, with a key that page 0 holds. */
import { crc32c } from '../../bytes/checksum';
import { DamageError, InputError, unlessDamaged } from '../../bytes/errors';
import type { Field } from '../../bytes/field';
import { directWriter } from '../../bytes/page-writer';
import { checkPage } from '../checksum';
import { fileHeader } from '../file-header';
import { PageType } from '../page-type';
import type { SpaceFormat } from '../space-format';
import { AES_BLOCK, aesDecrypt, aesEncrypt, missingKey, type PageCipher } from './cipher';
import type { MySqlEncryptionInfo } from './encryption-info';
import { headerWith, payload, withHole, type Envelope } from './envelope';
import { readMySqlKeyring } from './key-files';
import { compressedEnd, compressionHeader, decompressMySqlPage } from './mysql-compression';

const KEY_LENGTH = 32;
const TAIL = 2 * AES_BLOCK;
/** Master key 0 is in no keyring: the server uses it while it initialises, before it has one. */
const DEFAULT_MASTER_KEY = Buffer.from('DefaultMasterKey'.padEnd(KEY_LENGTH, '\0'));
const FILE_SYSTEM_BLOCKS = [4096, 512, 1024, 2048, 8192, 16384, 32768];

/** Where the ciphertext may end. Version 1 of compression padded it to a block of the file system, whose size it did not note. */
function possibleEnds(page: Buffer): number[] {
  if (fileHeader.type.read(page) !== PageType.COMPRESSED_AND_ENCRYPTED) return [page.length];
  const end = Math.max(compressedEnd(page), fileHeader.end + TAIL);
  const blocks = compressionHeader.version.read(page) === 1 ? FILE_SYSTEM_BLOCKS : [1];
  return [...new Set(blocks.map((block) => Math.min(Math.ceil(end / block) * block, page.length)))];
}

const isEncryptedType = (type: number): boolean => type >= PageType.ENCRYPTED && type <= PageType.ENCRYPTED_RTREE;

/** Two types have an encrypted type of their own, because their pages use the bytes in which others keep the original. */
function hideType(page: Buffer): void {
  const type = fileHeader.type.read(page);
  if (type === PageType.RTREE) return fileHeader.type.write(directWriter, page, PageType.ENCRYPTED_RTREE);
  if (type === PageType.COMPRESSED) return fileHeader.type.write(directWriter, page, PageType.COMPRESSED_AND_ENCRYPTED);
  fileHeader.type.write(directWriter, page, PageType.ENCRYPTED);
  compressionHeader.originalType.write(directWriter, page, type);
}

function restoreType(page: Buffer): void {
  const type = fileHeader.type.read(page);
  if (type === PageType.ENCRYPTED) {
    fileHeader.type.write(directWriter, page, compressionHeader.originalType.read(page));
    compressionHeader.originalType.write(directWriter, page, 0);
  } else {
    fileHeader.type.write(directWriter, page, type === PageType.ENCRYPTED_RTREE ? PageType.RTREE : PageType.COMPRESSED);
  }
}

/** In the order of encryption. There is no room for padding, so a second pass over the tail covers what whole blocks leave. */
function passesUpTo(end: number): { from: number; to: number }[] {
  const spare = (end - fileHeader.end) % AES_BLOCK;
  return [{ from: fileHeader.end, to: end - spare }, ...(spare ? [{ from: end - TAIL, to: end }] : [])];
}

function runPasses(
  page: Buffer,
  passes: ReturnType<typeof passesUpTo>,
  aes: typeof aesDecrypt,
  keyAndIv: Buffer,
): void {
  const key = keyAndIv.subarray(0, KEY_LENGTH);
  const iv = keyAndIv.subarray(KEY_LENGTH, KEY_LENGTH + AES_BLOCK);
  for (const { from, to } of passes) page.set(aes('aes-256-cbc', key, iv, page.subarray(from, to)), from);
}

function decryptUpTo(stored: Buffer, end: number, keyAndIv: Buffer): Buffer {
  const page = Buffer.from(stored);
  runPasses(page, passesUpTo(end).reverse(), aesDecrypt, keyAndIv);
  restoreType(page);
  return page;
}

function encrypted(plain: Buffer, keyAndIv: Buffer): Buffer {
  const page = Buffer.from(plain);
  hideType(page);
  runPasses(page, passesUpTo(possibleEnds(page)[0]), aesEncrypt, keyAndIv);
  return page;
}

function unwrapKey(info: MySqlEncryptionInfo, keyringPath: string): Buffer {
  const { masterKeyId, serverUuid, wrappedKey, checksum } = info;
  const name = `INNODBKey-${serverUuid ?? '<server id>'}-${masterKeyId}`;
  const isCandidate = (other: string): boolean =>
    serverUuid === undefined ? other.startsWith('INNODBKey-') && other.endsWith(`-${masterKeyId}`) : other === name;
  const masterKeys = [...readMySqlKeyring(keyringPath)].flatMap(([other, key]) => (isCandidate(other) ? [key] : []));
  if (masterKeyId === 0) masterKeys.push(DEFAULT_MASTER_KEY);
  const keyAndIv = masterKeys
    .filter((key) => key.length === KEY_LENGTH)
    .map((key) => aesDecrypt('aes-256-ecb', key, null, wrappedKey))
    .find((unwrapped) => crc32c(unwrapped) === checksum);
  if (keyAndIv) return keyAndIv;
  const cause = masterKeys.length
    ? `The master key ${name} in ${keyringPath} is the wrong one for this file.`
    : `${keyringPath} does not hold the master key ${name}.`;
  throw new InputError('key', `${cause} Give the keyring of the server that wrote the file.`);
}

export function mySqlCipher(info: MySqlEncryptionInfo, format: SpaceFormat, keyringPath: string): PageCipher {
  const keyAndIv = unwrapKey(info, keyringPath);
  const isSound = (page: Buffer): boolean =>
    unlessDamaged(() => checkPage(decompressMySqlPage(page), format).state) === 'valid';
  return {
    vendor: 'MySQL',
    decrypt(stored) {
      const pages = possibleEnds(stored).map((end) => decryptUpTo(stored, end, keyAndIv));
      return (pages.length > 1 && pages.find(isSound)) || pages[0];
    },
    encrypt: (page) => (isEncryptedType(fileHeader.type.read(page)) ? page : encrypted(page, keyAndIv)),
  };
}

function reusedMembers(page: Buffer, type: number): Field[] {
  if (type === PageType.COMPRESSED_AND_ENCRYPTED) return compressionHeader.describeMembers(page);
  return type === PageType.ENCRYPTED ? [compressionHeader.originalType.describe(page)] : [];
}

export function mySqlEncryption(page: Buffer, format: SpaceFormat, cipher?: PageCipher): Envelope | undefined {
  const type = fileHeader.type.read(page);
  if (format.fullCrc32 || !isEncryptedType(type)) return undefined;
  return {
    opensTo: 'decrypted',
    open() {
      if (cipher?.vendor === 'MySQL') return cipher.decrypt(page);
      if (format.encrypted) throw missingKey('MySQL');
      const { offset } = fileHeader.type;
      throw new DamageError("The page's type says that it is encrypted, but the tablespace's flags do not.", {
        offset,
      });
    },
    describe: () =>
      withHole(page, [
        headerWith(page, format, reusedMembers(page, type)),
        ...payload('ciphertext', fileHeader.end, possibleEnds(page)[0], "The rest of the page, under this file's key."),
      ]),
  };
}
