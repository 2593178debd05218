/** The files in which servers keep their keys. No message quotes their contents. */
import { InputError } from '../../bytes/errors';
import { readSmallFile } from '../../bytes/source';

const SIZE_LIMIT = 64 * 2 ** 20;

const read = (path: string): Buffer => readSmallFile(path, 'a key file', SIZE_LIMIT);

/** Without a byte order mark, which an editor may have added, and in UTF-16 if that says so. */
const textOf = (file: Buffer): string =>
  new TextDecoder(file[0] === 0xff && file[1] === 0xfe ? 'utf-16le' : 'utf-8').decode(file);

const PLUGIN_MAGIC = /^Keyring file version:\d\.\d/;
/** The plugin hides its keys from a casual look by XOR with this. */
const PLUGIN_MASK = Buffer.from('*305=Ljt0*!@$Hnm(*-9-w;:');

/**
 * An entry of the plugin's file is five lengths (its own, then those of the key's name, type, owner and
 * bytes), each a `size_t` of the machine that wrote it, and then those four. Undefined if the entries
 * do not lead to the end marker.
 */
function pluginKeys(file: Buffer, start: number, word: number): Map<string, Buffer> | undefined {
  const keys = new Map<string, Buffer>();
  for (let at = start; file.toString('latin1', at, at + 3) !== 'EOF';) {
    const name = at + 5 * word;
    if (name > file.length) return undefined;
    const [total, nameLength, typeLength, ownerLength, keyLength] = [0, 1, 2, 3, 4].map((index) =>
      file.readUInt32LE(at + index * word),
    );
    const key = name + nameLength + typeLength + ownerLength;
    if (key + keyLength > at + total || at + total > file.length) return undefined;
    const bytes = file.subarray(key, key + keyLength).map((byte, i) => byte ^ PLUGIN_MASK[i % PLUGIN_MASK.length]);
    if (ownerLength === 0) keys.set(file.toString('latin1', name, name + nameLength), Buffer.from(bytes));
    at += total;
  }
  return keys;
}

function componentKeys(text: string): Map<string, Buffer> | undefined {
  try {
    const { elements } = JSON.parse(text) as { elements: { data_id: string; user?: string; data: string }[] };
    const serverKeys = elements.filter(({ user }) => !user);
    return new Map(serverKeys.map((key) => [String(key.data_id), Buffer.from(key.data, 'hex')]));
  } catch {
    // JSON.parse quotes its input, so its message must not get out.
    return undefined;
  }
}

/** The keys of `keyring_file` or `component_keyring_file`, by name. */
export function readMySqlKeyring(path: string): Map<string, Buffer> {
  const file = read(path);
  const start = PLUGIN_MAGIC.exec(file.toString('latin1', 0, 32))?.[0].length;
  const keys = start ? (pluginKeys(file, start, 8) ?? pluginKeys(file, start, 4)) : componentKeys(textOf(file));
  if (keys) return keys;
  throw new InputError(
    'key',
    start
      ? `The keyring ${path} is damaged or cut short. Use a whole copy of it.`
      : `${path} is not a MySQL keyring. Give the unencrypted file of the keyring_file plugin or of component_keyring_file.`,
  );
}

const MARIADB_KEY = /^\s*(\d+);(?:(\d+);)?((?:[\da-f]{16}){2,4})(?![\da-f])/i;

/** The keys of `file_key_management`, by id and then by version. A line is `id;key` or `id;version;key`. */
export function readMariaDbKeys(path: string): Map<number, Map<number, Buffer>> {
  const text = textOf(read(path));
  if (text.startsWith('Salted__')) {
    throw new InputError(
      'key',
      `The key file ${path} is itself encrypted. Decrypt a copy with "openssl enc -d -aes-256-cbc -md sha1 -in FILE -out COPY" and the password of file_key_management_filekey, and give that.`,
    );
  }
  const keys = new Map<number, Map<number, Buffer>>();
  for (const [index, line] of text.split(/\r\n?|\n/).entries()) {
    if (/^\s*(#|$)/.test(line)) continue;
    const [, id, version = '1', key] = MARIADB_KEY.exec(line) ?? [];
    if (!key) {
      throw new InputError(
        'key',
        `Line ${index + 1} of ${path} is not a key id, a semicolon and 32, 48 or 64 hex digits. Give the file that MariaDB's file_key_management_filename names.`,
      );
    }
    const versions = keys.get(Number(id)) ?? new Map<number, Buffer>();
    keys.set(Number(id), versions.set(Number(version), Buffer.from(key, 'hex')));
  }
  return keys;
}
