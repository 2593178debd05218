/**
 * Before MySQL 5.1.7 only index, undo, INODE and free-list pages were given a type. The rest have 0
 * or leftovers there, which later servers change to UNKNOWN.
 */
import { FIL_NULL } from '../../bytes/pointers';
import { fileHeader, fileTrailer } from '../file-header';
import { typeOfPage } from '../frame';
import { blobHeader } from '../lob/layout';
import type { PageTypeName } from '../page-type';
import type { SpaceFormat } from '../space-format';
import { pagesPerGroup } from '../xdes';

/** Every part of a value but its last fills the page. */
function isBlobPart(page: Buffer): boolean {
  const { length, next } = blobHeader.readAll(page);
  const room = page.length + fileTrailer.start - blobHeader.end;
  return next === FIL_NULL ? length > 0 && length <= room : length === room;
}

/** Undefined for a page that has a type, or that gives no sign of one. */
export function likelyTypeOf(page: Buffer, format: SpaceFormat): PageTypeName | undefined {
  // Such servers wrote no flags.
  if (format.flags !== 0 || ![undefined, 'ALLOCATED', 'UNKNOWN'].includes(typeOfPage(page, format))) return undefined;
  const pageNo = fileHeader.pageNo.read(page);
  const placed = pageNo === 0 ? 'FSP_HDR' : (['XDES', 'IBUF_BITMAP'] as const)[pageNo % pagesPerGroup(format)];
  return placed ?? (isBlobPart(page) ? 'BLOB' : undefined);
}
