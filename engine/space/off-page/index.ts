/** Values that lie outside their record. `field` is always the record's own bytes of the column: any prefix, then the reference. */
import { DamageError, InputError } from '../../bytes/errors';
import { findingFrom, type Finding } from '../../bytes/finding';
import { FIL_NULL, type Address } from '../../bytes/pointers';
import { counted, grouped } from '../../bytes/words';
import { fileHeader } from '../../page/file-header';
import { endBeforeZeros } from '../../page/lob/layout';
import { inflate, inflateExactly } from '../../page/transform/zlib';
import { externalReference, type ExternalReference } from '../../record/external-reference';
import type { PageReader } from '../page-reader';
import { storedValue, type Chunk, type StoredValue } from './formats';
import { broken, type Part } from './walk';

/** No value is read or inflated beyond this, which is also the most that a server sends to a client. */
const OFF_PAGE_LIMIT = 2 ** 30;
/** Deflate cannot shrink anything by more. */
const BEST_RATIO = 1032;

export interface ValueChain {
  format: StoredValue['format'];
  /** With the prefix. */
  length: number;
  prefix: number;
  /** Their lengths are as stored, so after any compression. */
  parts: { page: number; offset: number; length: number; type: string; entry?: Address }[];
  findings: Finding[];
}

const prefixLength = (field: Buffer): number => Math.max(0, field.length - externalReference.byteLength);

function referenceOf(pages: PageReader, field: Buffer): ExternalReference {
  const fault = (what: string): DamageError =>
    new DamageError(`The reference to an off-page value ${what}.`, { code: 'off-page-reference' });
  if (field.length < externalReference.byteLength) throw fault(`has only ${counted(field.length, 'byte')}`);
  const reference = externalReference.readAll(field, prefixLength(field));
  const { page, length, lengthHigh } = reference;
  if (page === 0 && length === 0) throw fault('is zero: the value was never written, or its record has been removed');
  if (page === FIL_NULL) throw fault('names no page: the value has been freed');
  if (length === 0) throw fault(`on page ${page} has length 0: the value has been freed, or was never finished`);
  if (page >= pages.pageCount) throw fault(`names page ${page}, but the file has ${counted(pages.pageCount, 'page')}`);
  if (lengthHigh !== 0) throw fault(`on page ${page} gives it a length of 4 GiB or more`);
  return reference;
}

/** The value's chunks, which must add up to the reference's length. */
function* measuredChunks(value: StoredValue, { page, length }: ExternalReference): Generator<Chunk> {
  let total = 0;
  for (const chunk of value.chunks()) {
    total += chunk.length;
    if (total > length) throw broken(page, `its pages hold more than the ${counted(length, 'byte')} of its reference`);
    yield chunk;
  }
  if (total < length) throw broken(page, `its pages hold ${grouped(total)} of its ${counted(length, 'byte')}`);
}

const joined = (parts: Part[]): Buffer => Buffer.concat(parts.map(({ bytes }) => bytes));

function tooLarge(): InputError {
  return new InputError(
    'limit',
    'An off-page value is larger than 1 GiB, the limit for one value. Read it in parts on a server.',
  );
}

function inflateParts(parts: Part[], length: number, isWhole: boolean): Buffer {
  const stream = joined(parts);
  if (isWhole && length > stream.length * BEST_RATIO) {
    throw broken(parts[0].page, `${counted(stream.length, 'byte')} cannot inflate to ${grouped(length)}`);
  }
  if (Math.min(length, stream.length * BEST_RATIO) > OFF_PAGE_LIMIT) throw tooLarge();
  try {
    if (!isWhole) return inflate(stream, length, true).bytes;
    const { bytes, consumed } = inflateExactly(stream, length);
    if (stream.length - consumed < parts[parts.length - 1].bytes.length) return bytes;
    throw new DamageError('The chain goes on after its zlib stream has ended.');
  } catch (error) {
    if (!(error instanceof DamageError)) throw error;
    throw broken(parts[0].page, `t${error.message.slice(1, -1)}`);
  }
}

/** At least the first `wanted` bytes of the chunk, from as few pages as will do. */
function readChunk(chunk: Chunk, wanted: number): Buffer {
  const parts: Part[] = [];
  let nextTry = 1;
  for (const part of chunk.parts) {
    if (!chunk.isCompressed) return part.bytes;
    parts.push(part);
    if (wanted >= chunk.length || parts.length < nextTry) continue;
    const start = inflateParts(parts, chunk.length, false);
    if (start.length >= wanted) return start;
    nextTry *= 2;
  }
  return inflateParts(parts, chunk.length, true);
}

/** The whole value, or its first `limit` bytes: then the pages beyond them are neither read nor checked. */
export function readOffPage(pages: PageReader, field: Buffer, limit = Infinity): Buffer {
  const reference = referenceOf(pages, field);
  const pieces = [field.subarray(0, prefixLength(field))];
  let total = pieces[0].length;
  const isWhole = limit >= total + reference.length;
  if (total >= limit) return Buffer.concat(pieces, limit);
  for (const chunk of measuredChunks(storedValue(pages, reference), reference)) {
    const piece = readChunk(chunk, limit - total);
    pieces.push(piece);
    total += piece.length;
    if (total > OFF_PAGE_LIMIT) throw tooLarge();
    if (total >= limit && !isWhole) break;
  }
  return Buffer.concat(pieces, Math.min(total, limit));
}

/** Where the value lies, as far as its chain can be followed. Nothing is inflated. */
export function offPageChain(pages: PageReader, field: Buffer): ValueChain {
  const prefix = prefixLength(field);
  const format = pages.format.zipped ? 'ZBLOB' : 'BLOB';
  const chain: ValueChain = { format, length: prefix, prefix, parts: [], findings: [] };
  let firstPage = 0;
  try {
    const reference = referenceOf(pages, field);
    firstPage = reference.page;
    chain.length += reference.length;
    const value = storedValue(pages, reference);
    chain.format = value.format;
    for (const chunk of measuredChunks(value, reference)) {
      for (const { bytes, ...place } of chunk.parts) chain.parts.push({ ...place, length: bytes.length });
    }
    const last = chain.parts[chain.parts.length - 1];
    if (chain.format === 'ZBLOB') last.length = endBeforeZeros(pages.page(last.page)) - fileHeader.end;
  } catch (error) {
    chain.findings.push(findingFrom(error, { page: firstPage, offset: 0, code: 'off-page-chain' }));
  }
  return chain;
}

/** Every page that the value owns, with those of its index and its older versions. The first page comes first. */
export function offPagePages(pages: PageReader, field: Buffer): number[] {
  return [...new Set(storedValue(pages, referenceOf(pages, field)).ownedPages())];
}
