/** MySQL's COMPRESSION='zlib' or 'lz4': all that follows the File Header is compressed, checksum and trailer as they were. */
import { DamageError } from '../../bytes/errors';
import { directWriter } from '../../bytes/page-writer';
import { named, struct, u16, u8, type Explain } from '../../bytes/struct';
import { counted } from '../../bytes/words';
import { fileHeader } from '../file-header';
import { PageType, pageTypeName } from '../page-type';
import type { SpaceFormat } from '../space-format';
import { ALGORITHMS, decompress } from './algorithms';
import { headerWith, payload, withHole, type Envelope } from './envelope';

const explainType: Explain<number> = (code) => ({
  display: pageTypeName(code, 'MySQL') ?? `${code}, not a known type`,
});

export const compressionHeader = struct(
  'Compression header',
  { at: fileHeader.flushLsn.offset },
  {
    version: u8('FIL_PAGE_VERSION', 'The version of the format of compressed pages: 1 or 2.'),
    algorithm: u8('FIL_PAGE_ALGORITHM_V1', 'What the page was compressed with.', named(ALGORITHMS)),
    originalType: u16('FIL_PAGE_ORIGINAL_TYPE_V1', 'The type of the page inside.', explainType),
    originalSize: u16('FIL_PAGE_ORIGINAL_SIZE_V1', 'How many bytes followed the File Header before compression.'),
    compressedSize: u16('FIL_PAGE_COMPRESS_SIZE_V1', 'How many bytes they were compressed to.'),
  },
);

export const compressedEnd = (page: Buffer): number => fileHeader.end + compressionHeader.compressedSize.read(page);

export function decompressMySqlPage(page: Buffer): Buffer {
  const { version, algorithm, originalType, originalSize, compressedSize } = compressionHeader.readAll(page);
  const room = page.length - fileHeader.end;
  if (version !== 1 && version !== 2) {
    const { offset } = compressionHeader.version;
    throw new DamageError(`The compression header has version ${version} instead of 1 or 2.`, { offset });
  }
  if (originalSize !== room || compressedSize > room) {
    throw new DamageError(
      `The compression header says that ${counted(originalSize, 'byte')} became ${compressedSize}, but the page has room for ${room}.`,
      { offset: compressionHeader.originalSize.offset },
    );
  }
  const body = decompress(page.subarray(fileHeader.end, compressedEnd(page)), room, algorithm, 'MySQL');
  const original = Buffer.concat([page.subarray(0, fileHeader.end), body]);
  fileHeader.type.write(directWriter, original, originalType);
  return original;
}

export function mySqlCompression(page: Buffer, format: SpaceFormat): Envelope | undefined {
  if (format.fullCrc32 || fileHeader.type.read(page) !== PageType.COMPRESSED) return undefined;
  const end = Math.min(compressedEnd(page), page.length);
  return {
    opensTo: 'decompressed',
    open: () => decompressMySqlPage(page),
    describe: () =>
      withHole(page, [
        headerWith(page, format, compressionHeader.describeMembers(page)),
        ...payload('compressed data', fileHeader.end, end, 'The rest of the page, with its File Trailer, compressed.'),
      ]),
  };
}
