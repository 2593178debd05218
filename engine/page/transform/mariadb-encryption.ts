/**
 * MariaDB's ENCRYPTED=YES: AES-128 in CBC or CTR mode. The file says neither which mode it is nor
 * whether a key is the right one, so both are learnt from the first page that decrypts to sense.
 */
import { DamageError, InputError, unlessDamaged } from '../../bytes/errors';
import { directWriter } from '../../bytes/page-writer';
import { struct, u32 } from '../../bytes/struct';
import { hex32 } from '../../bytes/words';
import { checkPage, classicChecksum, fullCrc32CompressedSize, matchChecksum, type ChecksumVerdict } from '../checksum';
import { fileHeader, fileTrailer, fullCrc32Trailer } from '../file-header';
import { PageType } from '../page-type';
import type { SpaceFormat } from '../space-format';
import { AES_BLOCK, aesDecrypt, aesEncrypt, missingKey, type PageCipher } from './cipher';
import type { CryptData } from './encryption-info';
import { headerWith, payload, withHole, type Envelope } from './envelope';
import { readMariaDbKeys } from './key-files';
import {
  encryptedCompressionHeader,
  FULL_CRC32_PAYLOAD,
  fullCrc32Frame,
  mariaDbCompression,
} from './mariadb-compression';

const KEY_VERSION_MEANING = 'The version of the key that encrypted this page; 0 on a page that is not encrypted.';

const classicHeader = struct(
  'Encryption header',
  { at: fileHeader.flushLsn.offset },
  {
    keyVersion: u32('FIL_PAGE_FILE_FLUSH_LSN_OR_KEY_VERSION', KEY_VERSION_MEANING),
    checksum: u32('post-encryption checksum', 'A checksum of the page as stored, which needs no key.', (value) => ({
      display: hex32(value),
    })),
  },
);
const fullCrc32KeyVersion = u32('FIL_PAGE_FCRC32_KEY_VERSION', KEY_VERSION_MEANING).place(0);

const keyVersionOf = (page: Buffer, format: SpaceFormat): number =>
  (format.fullCrc32 ? fullCrc32KeyVersion : classicHeader.keyVersion).read(page);

const isClassicCompressed = (page: Buffer): boolean =>
  fileHeader.type.read(page) === PageType.PAGE_COMPRESSED_ENCRYPTED;

function ciphertextRange(page: Buffer, format: SpaceFormat): [number, number] {
  if (format.fullCrc32) {
    const size = fullCrc32CompressedSize(page, format) ?? page.length;
    return [FULL_CRC32_PAYLOAD, size + fullCrc32Trailer.checksum.offset];
  }
  if (!isClassicCompressed(page)) return [fileHeader.end, page.length - fileTrailer.byteLength];
  const { end, size } = encryptedCompressionHeader;
  return [end, Math.min(end + size.read(page), page.length)];
}

/** The verdict on the page as it is stored. */
function checkCiphertext(page: Buffer, format: SpaceFormat): ChecksumVerdict {
  if (format.fullCrc32) return checkPage(page, format);
  // What follows compressed data was zero when the checksum was made, but is not always written.
  const summed = isClassicCompressed(page) ? Buffer.from(page).fill(0, ciphertextRange(page, format)[1]) : page;
  return matchChecksum(summed, format.zipped, classicHeader.checksum.offset);
}

const aesEncryptBlock = (key: Buffer, block: Buffer): Buffer =>
  aesEncrypt(`aes-${key.length * 8}-ecb`, key, null, block);

type Mode = (key: Buffer, iv: Buffer, data: Buffer) => Buffer;

const ctr: Mode = (key, iv, data) => aesDecrypt('aes-128-ctr', key, iv, data);

/** Bytes beyond the last whole block are XORed with the encrypted IV, which is what CTR does to a first block. */
const cbc: Mode = (key, iv, data) => {
  const blocksEnd = data.length - (data.length % AES_BLOCK);
  const blocks = aesDecrypt('aes-128-cbc', key, iv, data.subarray(0, blocksEnd));
  return Buffer.concat([blocks, ctr(key, iv, data.subarray(blocksEnd))]);
};

function decryptWith(mode: Mode, key: Buffer, stored: Buffer, format: SpaceFormat, spaceId: number): Buffer {
  const iv = Buffer.alloc(AES_BLOCK);
  iv.writeUInt32LE(spaceId, 0);
  iv.writeUInt32LE(fileHeader.pageNo.read(stored), 4);
  iv.writeBigUInt64LE(fileHeader.lsn.read(stored), 8);
  const [start, end] = ciphertextRange(stored, format);
  const page = Buffer.from(stored);
  page.set(mode(key, iv, stored.subarray(start, end)), start);
  if (format.fullCrc32) fullCrc32KeyVersion.write(directWriter, page, 0);
  else classicHeader.writeAll(directWriter, page, { keyVersion: 0, checksum: 0 });
  return page;
}

function makesSense(decrypted: Buffer, format: SpaceFormat, spaceId: number): boolean {
  const compression = mariaDbCompression(decrypted, format);
  const page = compression ? unlessDamaged(() => compression.open()) : decrypted;
  if (!page) return false;
  if (!format.fullCrc32) {
    // Either checksum will do, so that damage to one is not taken for a wrong key.
    const places = [fileHeader.checksum.offset, page.length + fileTrailer.checksum.offset];
    return places.some((offset) => matchChecksum(page, format.zipped, offset).state === 'valid');
  }
  // The page's only checksum is of the ciphertext, but both of these were encrypted.
  const lsnLow = Number(BigInt.asUintN(32, fileHeader.lsn.read(page)));
  if (fileHeader.spaceId.read(page) !== spaceId) return false;
  return compression !== undefined || fullCrc32Trailer.lsnLow.read(page, page.length) === lsnLow;
}

export function mariaDbCipher(crypt: CryptData, spaceId: number, format: SpaceFormat, keyPath: string): PageCipher {
  const keyError = (cause: string): InputError =>
    new InputError('key', `${cause} Give the key file of the server that wrote the tablespace.`);
  const versions = readMariaDbKeys(keyPath).get(crypt.keyId);
  if (!versions) throw keyError(`${keyPath} does not hold key ${crypt.keyId}.`);
  const keys = new Map([...versions].map(([version, key]) => [version, aesEncryptBlock(key, crypt.iv)]));
  const provenModes = new Map<number, Mode>();
  return {
    vendor: 'MariaDB',
    decrypt(stored) {
      const version = keyVersionOf(stored, format);
      const key = keys.get(version);
      const proven = provenModes.get(version);
      if (key && proven) return decryptWith(proven, key, stored, format, spaceId);
      for (const mode of [cbc, ctr]) {
        const page = key && decryptWith(mode, key, stored, format, spaceId);
        if (!page || !makesSense(page, format, spaceId)) continue;
        provenModes.set(version, mode);
        return page;
      }
      if (checkCiphertext(stored, format).state !== 'valid') {
        throw new DamageError('The page is damaged, so that it cannot be decrypted.');
      }
      // No classic checksum covers the key version, so one that page 0 does not confirm may be damage.
      if (!key && !format.fullCrc32 && version !== crypt.minKeyVersion) {
        throw new DamageError(`The page names version ${version} of key ${crypt.keyId}, which the key file lacks.`, {
          offset: classicHeader.keyVersion.offset,
        });
      }
      if (!key) throw keyError(`${keyPath} does not hold version ${version} of key ${crypt.keyId}.`);
      throw keyError(`Key ${crypt.keyId} in ${keyPath} is the wrong one for this file.`);
    },
  };
}

/** These keep other things where the key version would be, and are not encrypted. */
const CLASSIC_PLAIN_TYPES: number[] = [PageType.FSP_HDR, PageType.XDES, PageType.RTREE, PageType.PAGE_COMPRESSED];

function isEncryptedPage(page: Buffer, format: SpaceFormat): boolean {
  if (keyVersionOf(page, format) === 0) return false;
  if (format.fullCrc32 || isClassicCompressed(page)) return true;
  if (CLASSIC_PLAIN_TYPES.includes(fileHeader.type.read(page))) return false;
  // Plain pages may have something in these bytes too, so the checksums decide.
  if (classicHeader.checksum.read(page) === classicChecksum(page, format.zipped, 'crc32')) return true;
  if (format.vendor !== 'MariaDB') return false;
  return checkCiphertext(page, format).state === 'valid' || checkPage(page, format).state !== 'valid';
}

export function mariaDbEncryption(page: Buffer, format: SpaceFormat, cipher?: PageCipher): Envelope | undefined {
  if (!isEncryptedPage(page, format)) return undefined;
  return {
    opensTo: 'decrypted',
    check: () => checkCiphertext(page, format),
    open() {
      if (cipher?.vendor === 'MariaDB') return cipher.decrypt(page);
      if (checkCiphertext(page, format).state === 'valid') throw missingKey('MariaDB');
      throw new DamageError('The page has a key version, as if it were encrypted, but its checksum is wrong.');
    },
    describe() {
      const [start, end] = ciphertextRange(page, format);
      const ciphertext = payload('ciphertext', start, end, "The page's contents, under this file's key.");
      if (format.fullCrc32) {
        return withHole(page, [...fullCrc32Frame(page, format, [fullCrc32KeyVersion.describe(page)]), ...ciphertext]);
      }
      const fields = [headerWith(page, format, classicHeader.describeMembers(page)), ...ciphertext];
      if (isClassicCompressed(page)) return withHole(page, [...fields, encryptedCompressionHeader.describe(page)]);
      if (!format.zipped) return [...fields, fileTrailer.describe(page, page.length)];
      const meaning = 'Left unencrypted as if they were a File Trailer, although this row format has none.';
      return [...fields, ...payload('last bytes', end, page.length, meaning)];
    },
  };
}
