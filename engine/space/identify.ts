/** What a file of pages is, told from its bytes and never from its name. */
import { isZero } from '../bytes/field';
import { FIL_NULL } from '../bytes/pointers';
import { readRange, type ByteSource } from '../bytes/source';
import { checkPage } from '../page/checksum';
import { fileHeader } from '../page/file-header';
import { fspHeader } from '../page/fsp-header';
import { formatByInodes } from '../page/inode';
import { PageType } from '../page/page-type';
import { lookalikesOf, parseSpaceFlags, possibleFormats, type SpaceFormat } from '../page/space-format';
import { hasMariaDbCryptData } from '../page/transform';

export interface Identity {
  /** `copies`: pages that are not at their own place, as in a doublewrite file. */
  layout: 'tablespace' | 'copies';
  format: SpaceFormat;
  spaceId: number;
  /** False if the format had to be worked out from later pages. */
  hasPageZero: boolean;
}

/** How much of a file is searched for a sound page when page 0 does not tell its format. */
const PROBE_BYTES = 4 * 2 ** 20;
const PROBE_PAGES = 64;

interface Sighting {
  page: Buffer;
  inPlace: boolean;
}

function soundPages(head: Buffer, format: SpaceFormat, limit: number): Sighting[] {
  const size = format.physicalSize;
  const found: Sighting[] = [];
  for (let position = 0; (position + 1) * size <= head.length && position < limit; position++) {
    const page = head.subarray(position * size, (position + 1) * size);
    const { state, algorithm } = checkPage(page, format);
    // With no trailer and no checksum, a compressed page of any size would pass.
    const proves = state === 'valid' && !(format.zipped && algorithm === 'none' && position === 0);
    if (proves) found.push({ page, inPlace: fileHeader.pageNo.read(page) === position });
  }
  return found;
}

function areCopies(sightings: Sighting[]): boolean {
  return sightings.filter(({ inPlace }) => !inPlace).length * 2 >= sightings.length;
}

function fromPageZero(source: ByteSource): Identity | undefined {
  const start = readRange(source, 0, fspHeader.end);
  if (start.length < fspHeader.end || isZero(start)) return undefined;
  const { spaceId, size, flags } = fspHeader.readAll(start);
  const type = fileHeader.type.read(start);
  const format = parseSpaceFlags(flags);
  if (!format || size === 0 || fileHeader.pageNo.read(start) !== 0) return undefined;
  const head = readRange(source, 0, 4 * format.physicalSize);
  const sightings = soundPages(head, format, 4);
  const pageZero = head.subarray(0, format.physicalSize);
  // Sound pages confirm the flags. A file that ends within page 0 has only its header to go by.
  const plausible = type === PageType.FSP_HDR && fileHeader.spaceId.read(start) === spaceId;
  if (sightings.length === 0 && !(plausible && head.length < 2 * format.physicalSize)) return undefined;
  const encryptedByMariaDb = pageZero.length === format.physicalSize && hasMariaDbCryptData(pageZero, format);
  const instant = !format.hasSdi && sightings.some(({ page }) => fileHeader.type.read(page) === PageType.SDI_BLOB);
  return {
    layout: sightings.length > 1 && areCopies(sightings) ? 'copies' : 'tablespace',
    format: encryptedByMariaDb || instant ? { ...format, vendor: 'MariaDB' } : format,
    spaceId,
    hasPageZero: true,
  };
}

function fromLaterPages(source: ByteSource): Identity | undefined {
  const head = readRange(source, 0, PROBE_BYTES);
  const best = (limit: number): { format: SpaceFormat; sightings: Sighting[]; score: number } =>
    possibleFormats()
      .map((format) => {
        const sightings = soundPages(head, format, limit);
        return { format, sightings, score: sightings.length + 2 * sightings.filter(({ inPlace }) => inPlace).length };
      })
      .reduce((a, b) => (b.score > a.score ? b : a));
  const near = best(PROBE_PAGES);
  const { format, sightings } = near.score > 0 ? near : best(Infinity);
  if (sightings.length === 0) return undefined;
  const inodes = sightings.find(({ page }) => fileHeader.type.read(page) === PageType.INODE);
  const hasSdi = sightings.some(({ page }) => fileHeader.type.read(page) === PageType.SDI);
  return {
    layout: areCopies(sightings) ? 'copies' : 'tablespace',
    format: { ...(inodes ? formatByInodes(inodes.page, lookalikesOf(format)) : format), hasSdi },
    spaceId: fileHeader.spaceId.read(sightings[0].page),
    hasPageZero: false,
  };
}

/** A file's space id, from its first few bytes where the two that page 0 states agree. */
export function spaceIdOf(source: ByteSource): number | undefined {
  const start = readRange(source, 0, fspHeader.end);
  const spaceId = start.length === fspHeader.end ? fspHeader.spaceId.read(start) : 0;
  return spaceId !== 0 && spaceId === fileHeader.spaceId.read(start) ? spaceId : identify(source)?.spaceId;
}

/** Undefined for a file in which no InnoDB page is found. */
export function identify(source: ByteSource): Identity | undefined {
  const identity = fromPageZero(source) ?? fromLaterPages(source);
  if (!identity?.format.zipped || identity.spaceId !== 0) return identity;
  // The system tablespace is never compressed, so this id is damage. Page 1 has the true one, unless it shares the fault.
  const next = readRange(source, identity.format.physicalSize, fileHeader.end);
  return { ...identity, spaceId: (next.length === fileHeader.end && fileHeader.spaceId.read(next)) || FIL_NULL };
}
