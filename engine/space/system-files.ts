/**
 * The system tablespace may go on in later files (ibdata1, ibdata2…). Only the server's options
 * list them, so they are looked for beside the first, and their page numbers say where each belongs.
 */
import { readdirSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { InputError } from '../bytes/errors';
import { isZero } from '../bytes/field';
import { fileSource, joinedSource, readRange, type ByteSource } from '../bytes/source';
import { checkPage } from '../page/checksum';
import { fileHeader } from '../page/file-header';
import { fspHeader } from '../page/fsp-header';
import { parseSpaceFlags, type SpaceFormat } from '../page/space-format';

/** So many sound pages must agree: one alone might be a doublewrite copy. */
const WITNESSES = 3;
const PROBED_PAGES = 4096;

/** The page number at which a later file starts; `unwritten` if it is all zeros as far as was looked. */
export function firstPageOfPart(source: ByteSource, format: SpaceFormat): number | 'unwritten' | undefined {
  const size = format.physicalSize;
  const votes = new Map<number, number>();
  let written = 0;
  for (let nth = 0; nth < PROBED_PAGES && (nth + 1) * size <= source.size; nth++) {
    // Old servers stamp FIL_PAGE_FILE_FLUSH_LSN on every file's first page, even an unused one.
    if (isZero(readRange(source, nth * size, fileHeader.flushLsn.offset))) continue;
    written++;
    const page = readRange(source, nth * size, size);
    const first = fileHeader.pageNo.read(page) - nth;
    if (fileHeader.spaceId.read(page) !== 0 || first <= 0 || checkPage(page, format).state !== 'valid') continue;
    votes.set(first, (votes.get(first) ?? 0) + 1);
    if (votes.get(first) === WITNESSES && (first * size) % 2 ** 20 === 0) return first;
  }
  const [[first, count] = [0, 0]] = votes;
  // A file's size is given in megabytes.
  return written === 0 ? 'unwritten' : count === written && (first * size) % 2 ** 20 === 0 ? first : undefined;
}

/** The files beside this one whose names differ from its own only in their number, in that order. */
function namesakes(path: string): string[] {
  const patternOf = (name: string): string => name.replace(/\d+(?=\D*$)/, '\0');
  const own = basename(path);
  try {
    return readdirSync(dirname(path))
      .filter((name) => name !== own && patternOf(name) === patternOf(own))
      .sort((a, b) => a.length - b.length || (a < b ? -1 : 1))
      .map((name) => join(dirname(path), name));
  } catch {
    return [];
  }
}

function openIfReadable(path: string): ByteSource[] {
  try {
    return [fileSource(path)];
  } catch (error) {
    if (error instanceof InputError) return [];
    throw error;
  }
}

function laterFiles(path: string, first: ByteSource, format: SpaceFormat, statedPages: number): ByteSource[] {
  const left = namesakes(path)
    .flatMap(openIfReadable)
    .map((source) => ({ source, start: firstPageOfPart(source, format) }));
  const found: ByteSource[] = [];
  for (let pages = first.size / format.physicalSize; pages < statedPages;) {
    const stated = left.findIndex(({ start }) => start === pages);
    const next = stated >= 0 ? stated : left.findIndex(({ start, source }) => start === 'unwritten' && source.size > 0);
    // An unwritten file has no page numbers to go by, so it is taken only where its name puts it.
    if (next < 0 || (stated < 0 && next > 0)) break;
    const [{ source }] = left.splice(next, 1);
    found.push(source);
    pages += source.size / format.physicalSize;
  }
  for (const { source } of left) source.close();
  return found;
}

/** A file's bytes; for the first file of a system tablespace, those of all its files. */
export function tablespaceSource(path: string): ByteSource {
  const first = fileSource(path);
  try {
    const head = readRange(first, 0, fspHeader.end);
    const header = head.length === fspHeader.end ? fspHeader.readAll(head) : undefined;
    const format = header?.spaceId === 0 && fileHeader.pageNo.read(head) === 0 && parseSpaceFlags(header.flags);
    if (!format || header.size * format.physicalSize <= first.size) return first;
    return joinedSource([first, ...laterFiles(path, first, format, header.size)]);
  } catch (error) {
    first.close();
    throw error;
  }
}
