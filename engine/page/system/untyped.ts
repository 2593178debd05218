/**
 * Before MySQL 5.1.7 only index, undo, INODE and free-list pages were given a type. The rest have 0
 * or leftovers there, which later servers change to UNKNOWN.
 */
import { FIL_NULL } from '../../bytes/pointers';
import { DICTIONARY_HEADER_PAGE } from '../dictionary-header';
import { fileHeader, fileTrailer } from '../file-header';
import { typeOfPage } from '../frame';
import { blobHeader } from '../lob/layout';
import type { PageTypeName } from '../page-type';
import type { SpaceFormat } from '../space-format';
import { FIRST_RSEG_PAGE, TRX_SYS_PAGE } from '../undo/trx-sys';
import { pagesPerGroup } from '../xdes';
import { CHANGE_BUFFER_HEADER_PAGE } from './change-buffer';

/** Every part of a value but its last fills the page. */
function isBlobPart(page: Buffer): boolean {
  const { length, next } = blobHeader.readAll(page);
  const room = page.length + fileTrailer.start - blobHeader.end;
  return next === FIL_NULL ? length > 0 && length <= room : length === room;
}

const SYSTEM_PAGES: Record<number, PageTypeName | undefined> = {
  [CHANGE_BUFFER_HEADER_PAGE]: 'SYS',
  [TRX_SYS_PAGE]: 'TRX_SYS',
  [FIRST_RSEG_PAGE]: 'SYS',
  [DICTIONARY_HEADER_PAGE]: 'SYS',
};

function typeOfPlace(page: Buffer, format: SpaceFormat): PageTypeName | undefined {
  const pageNo = fileHeader.pageNo.read(page);
  if (pageNo === 0) return 'FSP_HDR';
  const system = fileHeader.spaceId.read(page) === 0 ? SYSTEM_PAGES[pageNo] : undefined;
  return system ?? (['XDES', 'IBUF_BITMAP'] as const)[pageNo % pagesPerGroup(format)];
}

/** What a page is in spite of its stated type; undefined if that is right, or nothing tells better. */
export function likelyTypeOf(page: Buffer, format: SpaceFormat): PageTypeName | undefined {
  // Such servers wrote no flags.
  if (format.flags !== 0 || fileHeader.lsn.read(page) === 0n) return undefined;
  const stated = typeOfPage(page, format);
  const placed = typeOfPlace(page, format);
  if (placed) return placed === stated ? undefined : placed;
  return [undefined, 'ALLOCATED', 'UNKNOWN'].includes(stated) && isBlobPart(page) ? 'BLOB' : undefined;
}
