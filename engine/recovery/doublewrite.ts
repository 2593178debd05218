/**
 * A page is written to the doublewrite buffer before it is written in place, so one of the two is
 * whole. Redo changes a page by offsets and cannot mend a torn one: that takes the copy.
 */
import { isZero } from '../bytes/field';
import { readRange, type ByteSource } from '../bytes/source';
import { fileHeader, fileTrailer } from '../page/file-header';
import type { SpaceFormat } from '../page/space-format';
import { checkStoredPage } from '../page/transform';
import { lsnOfPage } from '../redo/apply/redo-page';
import { copiedPages } from '../space/doublewrite-area';
import { identify } from '../space/identify';
import { Tablespace } from '../space/tablespace';
import type { Space } from '../storage/space';

export interface Copy {
  space: number;
  page: number;
  lsn: number;
  /** Its whole slot; a compressed page fills only the start. */
  read(): Buffer;
}

/** The doublewrite blocks are the second and third extents, or close to them. */
const SYSTEM_EXTENTS_SEARCHED = 8;

function copiesIn(source: ByteSource, slotSize: number, slots: number[]): Copy[] {
  return slots.flatMap((slot) => {
    const head = readRange(source, slot * slotSize, fileHeader.end);
    if (head.length < fileHeader.end || isZero(head)) return [];
    const read = (): Buffer => readRange(source, slot * slotSize, slotSize);
    return [{ space: fileHeader.spaceId.read(head), page: fileHeader.pageNo.read(head), lsn: lsnOfPage(head), read }];
  });
}

const upTo = (count: number): number[] => Array.from({ length: count }, (_, i) => i);

/** Up to MySQL 8.0.19. */
export function copiesInSystemSpace(source: ByteSource): Copy[] {
  const identity = identify(source);
  if (identity?.spaceId !== 0) return [];
  const { pageSize, pagesPerExtent } = identity.format;
  const isCopy = copiedPages(new Tablespace(source, identity));
  return copiesIn(source, pageSize, upTo(SYSTEM_EXTENTS_SEARCHED * pagesPerExtent).filter(isCopy));
}

/** A file such as `#ib_16384_0.dblwr`, whose name gives the size of its slots. */
export function copiesInFile(path: string, source: ByteSource): Copy[] {
  const slotSize = Number(/#ib_(\d{4,5})_\d+\.dblwr$/.exec(path)?.[1]);
  return slotSize >= 4096 ? copiesIn(source, slotSize, upTo(Math.floor(source.size / slotSize))) : [];
}

/** The page as it would lie in its tablespace, if the copy is whole. */
export function soundCopy(copy: Copy, { format, cipher }: Pick<Space, 'format' | 'cipher'>): Buffer | undefined {
  const stored = copy.read().subarray(0, format.physicalSize);
  return checkStoredPage(stored, format, cipher).state === 'valid' ? stored : undefined;
}

/** Whether either end of a damaged page shows that it was this version. */
export function isSameVersion(damaged: Buffer, copy: Copy, format: SpaceFormat): boolean {
  const atEnd = format.zipped ? undefined : fileTrailer.lsnLow.read(damaged, damaged.length);
  return lsnOfPage(damaged) === copy.lsn || atEnd === copy.lsn >>> 0;
}
