/** The algorithms of page compression. MySQL has the first two, under the same numbers as MariaDB. */
import { DamageError, InputError } from '../../bytes/errors';
import { lz4Decompress } from '../../bytes/lz4';
import type { Vendor } from '../../schema/table';
import { inflateExactly } from './zlib';

export const ALGORITHMS: Record<number, string> = { 1: 'zlib', 2: 'lz4', 3: 'lzo', 4: 'lzma', 5: 'bzip2', 6: 'snappy' };

export function decompress(input: Buffer, size: number, algorithm: number, vendor: Vendor): Buffer {
  const name = ALGORITHMS[algorithm];
  if (name === 'zlib') return inflateExactly(input, size).bytes;
  if (name === 'lz4') return lz4Decompress(input, size);
  if (!name || vendor !== 'MariaDB') {
    throw new DamageError(`The page names compression algorithm ${algorithm}, which ${vendor} does not have.`);
  }
  throw new InputError(
    'unsupported',
    `The pages are compressed with ${name}, but only zlib and lz4 can be read. Set innodb_compression_algorithm=zlib and rebuild the table with ALTER TABLE … FORCE.`,
  );
}
