/** Tells a redo log from other files by its header, and names the kinds that cannot be read. */
import { InputError } from '../bytes/errors';
import { isZero } from '../bytes/field';
import { readRange, type ByteSource } from '../bytes/source';
import type { Vendor } from '../schema/table';
import {
  blockHeader,
  CHECKPOINT_OFFSETS,
  creatorText,
  ENCRYPTION_OFFSET,
  isBlockIntact,
  LOG_FILE_HEADER_SIZE,
  LogFormat,
  logHeader,
} from './layout';
import { blockNumber, LOG_BLOCK_SIZE, LOG_START_LSN } from './lsn';

export interface LogIdentity {
  vendor: Vendor;
  serverVersion?: string;
  format: number;
  /** The file holds a key, so some or all of its blocks are encrypted. */
  encrypted: boolean;
}

/** How the key block starts, in each of its versions. */
const KEY_MAGIC = /^lC[A-C]/;
/** Format 0 keeps its start LSN where later ones have their uuid. */
const LEGACY_START_LSN = 4;

/** Format 0 has neither a creator nor a checksum in its header: its start LSN must name its first block. */
function isLegacyLog(head: Buffer): boolean {
  if (head.length < LOG_FILE_HEADER_SIZE + LOG_BLOCK_SIZE || logHeader.format.read(head) !== LogFormat.LEGACY) {
    return false;
  }
  const startLsn = Number(head.readBigUInt64BE(LEGACY_START_LSN));
  if (startLsn < LOG_START_LSN || startLsn % LOG_BLOCK_SIZE !== 0) return false;
  return (
    isZero(head, logHeader.flags.offset, CHECKPOINT_OFFSETS[0]) &&
    (blockHeader.number.read(head, LOG_FILE_HEADER_SIZE) === blockNumber(startLsn) ||
      !isZero(head, CHECKPOINT_OFFSETS[0], ENCRYPTION_OFFSET))
  );
}

export function recogniseLog(source: ByteSource): LogIdentity | undefined {
  const head = readRange(source, 0, LOG_FILE_HEADER_SIZE + LOG_BLOCK_SIZE);
  if (head.length < LOG_BLOCK_SIZE || isZero(head, 0, LOG_BLOCK_SIZE)) return undefined;
  const creator = creatorText(logHeader.creator.read(head));
  const [, name, serverVersion] = /^(MySQL|MariaDB) (\d+\.\d+\.\d+)?/.exec(creator) ?? [];
  if (!name && !isBlockIntact(head) && !isLegacyLog(head)) return undefined;
  const format = logHeader.format.read(head);
  const encrypted =
    name === 'MariaDB'
      ? format >= 2 ** 31
      : KEY_MAGIC.test(head.toString('latin1', ENCRYPTION_OFFSET, ENCRYPTION_OFFSET + 3));
  return { vendor: name === 'MariaDB' ? name : 'MySQL', serverVersion, format, encrypted };
}

const REMEDY = 'Logs of MySQL 5.7.9 to 9.x can be read.';

export function unsupportedLog(path: string, { vendor, format }: LogIdentity): InputError | undefined {
  const refusal = (what: string): InputError =>
    new InputError('unsupported', `${path} is ${what}, which is not supported. ${REMEDY}`);
  if (vendor === 'MariaDB') return refusal("a redo log in MariaDB's own format");
  if (format === LogFormat.LEGACY) return refusal('a redo log of format 0 (before MySQL 5.7.9)');
  if (format === LogFormat.V8_0_1) return refusal('a redo log of format 2 (MySQL 8.0.1 and 8.0.2)');
  return format > LogFormat.V8_0_30 ? refusal(`a redo log of the unknown format ${format}`) : undefined;
}

export function encryptedLog(path: string): InputError {
  return new InputError(
    'unsupported',
    `${path} is an encrypted redo log, which is not supported. Only the server can read it, with its keyring.`,
  );
}
