/** Tells a redo log from other files by its header. */
import { crc32c } from '../bytes/checksum';
import { isZero } from '../bytes/field';
import { readRange, type ByteSource } from '../bytes/source';
import type { Vendor } from '../schema/table';

export const LOG_BLOCK_SIZE = 512;

export interface LogIdentity {
  vendor: Vendor;
  serverVersion?: string;
}

export function recogniseLog(source: ByteSource): LogIdentity | undefined {
  const header = readRange(source, 0, LOG_BLOCK_SIZE);
  if (header.length < LOG_BLOCK_SIZE || isZero(header)) return undefined;
  const [, name, serverVersion] = /^(MySQL|MariaDB) (\d+\.\d+\.\d+)?/.exec(header.toString('latin1', 16, 48)) ?? [];
  if (name || crc32c(header, 0, LOG_BLOCK_SIZE - 4) === header.readUInt32BE(LOG_BLOCK_SIZE - 4)) {
    return { vendor: name === 'MariaDB' ? name : 'MySQL', serverVersion };
  }
  return undefined;
}
