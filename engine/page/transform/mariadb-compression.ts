/** MariaDB's PAGE_COMPRESSED=1: the whole page is compressed, behind a copy of the start of its File Header. */
import { DamageError, unlessDamaged } from '../../bytes/errors';
import type { Field } from '../../bytes/field';
import { named, struct, u16, u64, u8 } from '../../bytes/struct';
import { counted } from '../../bytes/words';
import { fullCrc32CompressedSize } from '../checksum';
import { fileHeader, fullCrc32Trailer } from '../file-header';
import { PageType } from '../page-type';
import type { SpaceFormat } from '../space-format';
import { ALGORITHMS, decompress } from './algorithms';
import { headerWith, payload, withHole, type Envelope } from './envelope';
import { inflate } from './zlib';

const ALGORITHM_MEANING = 'What the page was compressed with.';
const PAYLOAD_MEANING = 'The whole page, from its File Header to its File Trailer, compressed.';
const size = u16('FIL_PAGE_COMP_SIZE', 'How many bytes the page was compressed to.');

const algorithmInHeader = u64('FIL_PAGE_COMP_ALGO', ALGORITHM_MEANING, (code, bytes, at) =>
  named(ALGORITHMS)(Number(code), bytes, at),
).place(fileHeader.flushLsn.offset * 8);

const plainHeader = struct('Compression header', { at: fileHeader.end, role: 'header' }, { size });

/** Encryption needs the File Header's spare bytes, so the algorithm moves here. */
export const encryptedCompressionHeader = struct(
  'Compression header',
  { at: fileHeader.end, role: 'header' },
  { size, algorithm: u16('FIL_PAGE_ENCRYPT_COMP_ALGO', ALGORITHM_MEANING, named(ALGORITHMS)) },
);

function classicEnvelope(page: Buffer, format: SpaceFormat, wasEncrypted: boolean): Envelope {
  const header = wasEncrypted ? encryptedCompressionHeader : plainHeader;
  const end = header.end + header.size.read(page);
  return {
    opensTo: 'decompressed',
    open() {
      if (end > page.length) {
        const { offset } = header.size;
        throw new DamageError(`The compressed data is said to end at byte ${end}, outside the page.`, { offset });
      }
      const algorithm = wasEncrypted ? encryptedCompressionHeader.algorithm.read(page) : algorithmInHeader.read(page);
      return decompress(page.subarray(header.end, end), format.pageSize, Number(algorithm), 'MariaDB');
    },
    describe: () =>
      withHole(page, [
        headerWith(page, format, wasEncrypted ? [] : [algorithmInHeader.describe(page)]),
        header.describe(page),
        ...payload('compressed data', header.end, Math.min(end, page.length), PAYLOAD_MEANING),
      ]),
  };
}

/** Under full_crc32, compression and encryption both start right after FIL_PAGE_TYPE. */
export const FULL_CRC32_PAYLOAD = fileHeader.flushLsn.offset;

const storedSize = u16(
  'FIL_PAGE_TYPE',
  'On a compressed page, a set top bit and then the stored size in units of 256 bytes.',
  (value) => ({ display: `compressed to ${counted((value & 0x7fff) * 256, 'byte')}` }),
).place(fileHeader.type.offset * 8);

/** Its base is the stored size. Only for the algorithms whose data does not mark its own end. */
const lengthByte = u8(
  'compressed length',
  'The low byte of the stored size before it was rounded up, which tells where the compressed data ends.',
).place((fullCrc32Trailer.checksum.offset - 1) * 8);
const WITH_LENGTH_BYTE = ['lz4', 'lzo', 'snappy'];

/** What stays readable around the payload of a compressed or encrypted page under full_crc32. */
export function fullCrc32Frame(page: Buffer, format: SpaceFormat, reused: Field[]): Field[] {
  const compressedSize = fullCrc32CompressedSize(page, format);
  const members = compressedSize ? [...reused, storedSize.describe(page)] : reused;
  return [
    headerWith(page, format, members, FULL_CRC32_PAYLOAD),
    { ...fullCrc32Trailer.checksum.describe(page, compressedSize ?? page.length), role: 'header' },
  ];
}

function fullCrc32Envelope(page: Buffer, format: SpaceFormat, stored: number): Envelope {
  const algorithm = format.compressionAlgorithm;
  const hasLengthByte = WITH_LENGTH_BYTE.includes(ALGORITHMS[algorithm]);
  const padding = -lengthByte.read(page, stored) & 0xff;
  const end = stored + (hasLengthByte ? lengthByte.offset - padding : fullCrc32Trailer.checksum.offset);
  const data = page.subarray(FULL_CRC32_PAYLOAD, Math.max(end, FULL_CRC32_PAYLOAD));
  return {
    opensTo: 'decompressed',
    open: () => decompress(data, format.pageSize, algorithm, 'MariaDB'),
    describe() {
      const length = hasLengthByte ? undefined : unlessDamaged(() => inflate(data, format.pageSize).consumed);
      return withHole(page, [
        ...fullCrc32Frame(page, format, []),
        ...payload(
          'compressed data',
          FULL_CRC32_PAYLOAD,
          FULL_CRC32_PAYLOAD + (length ?? data.length),
          PAYLOAD_MEANING,
        ),
        ...(hasLengthByte ? [{ ...lengthByte.describe(page, stored), role: 'header' as const }] : []),
      ]);
    },
  };
}

export function mariaDbCompression(page: Buffer, format: SpaceFormat): Envelope | undefined {
  if (format.fullCrc32) {
    const stored = fullCrc32CompressedSize(page, format);
    return stored === undefined ? undefined : fullCrc32Envelope(page, format, stored);
  }
  const type = fileHeader.type.read(page);
  const wasEncrypted = type === PageType.PAGE_COMPRESSED_ENCRYPTED;
  if (format.zipped || (type !== PageType.PAGE_COMPRESSED && !wasEncrypted)) return undefined;
  return classicEnvelope(page, format, wasEncrypted);
}
