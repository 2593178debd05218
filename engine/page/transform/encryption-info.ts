/** What page 0 says about encryption, after its extent descriptors. */
import { group, type Field } from '../../bytes/field';
import { memberKind, named, raw, struct, u32, u8, type Explain, type Member } from '../../bytes/struct';
import { fileHeader } from '../file-header';
import type { SpaceFormat } from '../space-format';
import { descriptorsEnd } from '../xdes';

/** Bytes that come from a key, and so are given no value to print. */
const withheld = (width: number, name: string, meaning: string): Member<Buffer> =>
  memberKind<Buffer>({
    width,
    read: (bytes, at) => bytes.subarray(at, at + width),
    write: (writer, bytes, at, value) => writer.writeBytes(bytes, at, value),
    show: () => ({ display: `${width} bytes` }),
  })(name, meaning);

const printable = (bytes: Buffer): string => bytes.toString('latin1').replace(/[^ -~]/g, '?');
const asText: Explain<Buffer> = (bytes) => ({ display: printable(bytes) });

const mySqlHead = struct(
  'Encryption info',
  {},
  {
    magic: raw(3, 'KEY_MAGIC', 'Marks the encryption info: lCA, lCB and lCC are its versions 1 to 3.', asText),
    masterKeyId: u32('master_key_id', "The number of the master key, in the keyring, that encrypts this file's key."),
  },
);
const padding = u32('padding', 'Some servers wrote the number of the master key into a field of 8 bytes.').place(0);
const serverUuid = raw(36, 'server_uuid', 'The server that made the master key: a part of its name.', asText).place(0);
const mySqlKey = struct(
  'Tablespace key',
  {},
  {
    wrapped: withheld(64, 'key_info', "This file's own key and initialisation vector, encrypted with the master key."),
    checksum: withheld(4, 'checksum', 'The CRC-32C of the two before encryption, which shows up a wrong master key.'),
  },
);

/** The room kept for MySQL's info, whatever its version. The SDI's version and root follow. */
export const ENCRYPTION_INFO_ROOM = mySqlHead.byteLength + padding.width + serverUuid.width + mySqlKey.byteLength;

const cryptData = struct(
  'Crypt data',
  // MariaDB adds the File Header's size to an offset that already holds it.
  {
    at: fileHeader.end,
    role: 'header',
    meaning: "MariaDB's note of whether this file is encrypted, and with which key.",
  },
  {
    magic: raw(6, 'CRYPT_MAGIC', 'Marks the crypt data.'),
    scheme: u8('type', 'How pages are encrypted.', named({ 0: 'CRYPT_SCHEME_UNENCRYPTED', 1: 'CRYPT_SCHEME_1' })),
    ivLength: u8('iv_length', 'The length of the next field: always 16.'),
    iv: withheld(16, 'iv', "Random bytes which, encrypted with the key file's key, give this file's own key."),
    minKeyVersion: u32('min_key_version', 'The oldest version of the key that any page uses; 0 if some use none.'),
    keyId: u32('key_id', "The key's number in the key file: the table's ENCRYPTION_KEY_ID."),
    mode: u8('encryption', "The table's ENCRYPTED option.", named({ 0: 'DEFAULT', 1: 'YES', 2: 'NO' })),
  },
);
const CRYPT_MAGIC = Buffer.from('s\x0e\x0cREt', 'latin1');

export interface MySqlEncryptionInfo {
  masterKeyId: number;
  /** Version 1 has none: it names the master key by a server id, which it does not store. */
  serverUuid?: string;
  wrappedKey: Buffer;
  checksum: number;
  fields: Field[];
}

export function readMySqlInfo(page0: Buffer, format: SpaceFormat): MySqlEncryptionInfo | undefined {
  const base = descriptorsEnd(format);
  if (base + ENCRYPTION_INFO_ROOM > page0.length) return undefined;
  const version = ['lCA', 'lCB', 'lCC'].indexOf(printable(mySqlHead.magic.read(page0, base))) + 1;
  if (version === 0) return undefined;
  const paddingAt = base + mySqlHead.end;
  const isPadded = version < 3 && padding.read(page0, paddingAt) === 0;
  const uuidAt = paddingAt + (isPadded ? padding.width : 0);
  const keyAt = uuidAt + (version > 1 ? serverUuid.width : 0);
  return {
    masterKeyId: mySqlHead.masterKeyId.read(page0, base),
    serverUuid: version > 1 ? printable(serverUuid.read(page0, uuidAt)) : undefined,
    wrappedKey: mySqlKey.wrapped.read(page0, keyAt),
    checksum: mySqlKey.checksum.read(page0, keyAt).readUInt32BE(),
    fields: [
      ...mySqlHead.describeMembers(page0, base),
      ...(isPadded ? [padding.describe(page0, paddingAt)] : []),
      ...(version > 1 ? [serverUuid.describe(page0, uuidAt)] : []),
      ...mySqlKey.describeMembers(page0, keyAt),
    ],
  };
}

export type CryptData = ReturnType<typeof cryptData.readAll>;

export function readCryptData(page0: Buffer, format: SpaceFormat): CryptData | undefined {
  const base = descriptorsEnd(format);
  if (base + cryptData.end > page0.length || !cryptData.magic.read(page0, base).equals(CRYPT_MAGIC)) return undefined;
  return cryptData.readAll(page0, base);
}

export const hasMariaDbCryptData = (page0: Buffer, format: SpaceFormat): boolean =>
  readCryptData(page0, format) !== undefined;

/** Whether the file's pages, or some of them, need a key. */
export const isEncrypted = (page0: Buffer, format: SpaceFormat): boolean =>
  format.encrypted || readCryptData(page0, format)?.scheme === 1;

/** MySQL's or MariaDB's structure, if page 0 holds one after its descriptors, which end at `base`. */
export function describeEncryptionInfo(page0: Buffer, format: SpaceFormat, base = descriptorsEnd(format)): Field[] {
  if (hasMariaDbCryptData(page0, format)) return [cryptData.describe(page0, base)];
  const info = readMySqlInfo(page0, format);
  const meaning = "This file's own key, locked with a master key from the server's keyring.";
  return info ? [group('Encryption info', info.fields, { role: 'header', meaning })] : [];
}
