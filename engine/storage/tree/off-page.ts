/** Off-page values: which columns leave their record, and writing and freeing their chains in the 5.7 format. */
import { deflateSync } from 'node:zlib';
import { InputError } from '../../bytes/errors';
import { isZero } from '../../bytes/field';
import { FIL_NULL } from '../../bytes/pointers';
import { fileHeader, fileTrailer } from '../../page/file-header';
import { blobHeader } from '../../page/lob/layout';
import { emptyPageRoom } from '../../page/operations';
import { PageType } from '../../page/page-type';
import type { Entry } from '../../record/build';
import { externalReference } from '../../record/external-reference';
import { storedValue } from '../../space/off-page/formats';
import type { MiniTransaction } from '../mini-transaction';
import type { WritableTree } from './tree';
import { zippedRoom } from './zip';

/** What REDUNDANT and COMPACT keep in the record. */
const PREFIX_LENGTH = 768;
const REFERENCE_LENGTH = externalReference.byteLength;
/** A record's lengths and offsets have 14 bits. */
const MAX_RECORD_SIZE = 16384;

export class RowTooLargeError extends InputError {
  readonly errno = 1118;

  constructor(readonly limit: number) {
    super('limit', `Row size too large (> ${limit}). Changing some columns to TEXT or BLOB may help.`);
  }
}

/** Every record is smaller than this, so that two fit a page. */
export function recordSizeLimit({ layout, space: { format } }: WritableTree): number {
  const limit = Math.min(MAX_RECORD_SIZE, emptyPageRoom(format.pageSize, layout.compact) >> 1);
  return format.zipped ? Math.min(limit, zippedRoom(layout, format) + 2) : limit;
}

/** The part of a field's value that has yet to be written to other pages. */
export interface Overflow {
  position: number;
  data: Buffer;
}

/** Moves the longest values out, one at a time, until the record fits. They leave references of zeros behind. */
export function fitEntry(tree: WritableTree, whole: Entry): { entry: Entry; overflows: Overflow[] } {
  const { layout, builder } = tree;
  const limit = recordSizeLimit(tree);
  const prefix = tree.atomicBlobs ? 0 : PREFIX_LENGTH;
  const entry = { ...whole, values: [...whole.values], external: [...(whole.external ?? [])] };
  const overflows: Overflow[] = [];
  while (builder.sizeOf(entry) >= limit) {
    let longest: Overflow | undefined;
    entry.values.forEach((data, position) => {
      const { fixedLength, big } = layout.fields[position];
      const movable = layout.clustered && position >= layout.keyFieldCount && big && fixedLength === 0;
      const least = longest?.data.length ?? Math.max(prefix + REFERENCE_LENGTH, 2 * REFERENCE_LENGTH);
      if (movable && data && data.length > least && !entry.external.includes(position)) longest = { position, data };
    });
    if (!longest) throw new RowTooLargeError(limit);
    const { position, data } = longest;
    entry.values[position] = Buffer.concat([data.subarray(0, prefix)], prefix + REFERENCE_LENGTH);
    entry.external.push(position);
    overflows.push({ position, data: data.subarray(prefix) });
  }
  return { entry, overflows };
}

/** Where an external reference lies: in a record, or for purge in an undo record. */
export interface ReferenceHolder {
  pageNo: number;
  offset: number;
  /** The page, held for changing. */
  open(mtr: MiniTransaction): Buffer;
}

/** A plain chain has a header on each page; a compressed one is linked through the File Header. */
const nextLink = (zipped: boolean): typeof fileHeader.next => (zipped ? fileHeader.next : blobHeader.next);

function fillPage(mtr: MiniTransaction, page: Buffer, part: Buffer, zipped: boolean, first: boolean): void {
  if (zipped) {
    const type = first ? PageType.ZBLOB : PageType.ZBLOB2;
    fileHeader.writeAll(mtr, page, { type, prev: FIL_NULL, next: FIL_NULL });
  } else {
    fileHeader.type.write(mtr, page, PageType.BLOB);
    blobHeader.writeAll(mtr, page, { length: part.length, next: FIL_NULL });
  }
  mtr.writeBytes(page, zipped ? fileHeader.end : blobHeader.end, part);
}

/** A page at a time, each time bringing the reference up to date, so that a crash leaves a chain that can be freed. */
export function writeOffPage(tree: WritableTree, holder: ReferenceHolder, data: Buffer): void {
  const { storage, space } = tree;
  const { zipped, physicalSize } = space.format;
  const stream = zipped ? deflateSync(data) : data;
  const capacity = physicalSize - (zipped ? fileHeader.end : blobHeader.end + fileTrailer.byteLength);
  let previous = holder.pageNo;
  for (let at = 0; at < stream.length; at += capacity) {
    previous = storage.change((mtr) => {
      const segment = tree.segment(mtr, 0);
      segment.allocator.reserve(1, 'cleaning', 1);
      const { bytes, pageNo } = segment.allocatePage(previous + 1, 'none');
      const part = stream.subarray(at, at + capacity);
      fillPage(mtr, bytes, part, zipped, at === 0);
      const page = holder.open(mtr);
      const start = {
        spaceId: space.id,
        page: pageNo,
        offsetOrVersion: zipped ? fileHeader.next.offset : fileHeader.end,
      };
      if (at === 0) externalReference.writeAll(mtr, page, start, holder.offset);
      else nextLink(zipped).write(mtr, mtr.page(space, previous), pageNo);
      externalReference.length.write(mtr, page, zipped ? data.length : at + part.length, holder.offset);
      return pageNo;
    });
  }
}

/** Frees the first page of a chain, or all of a value in MySQL 8.0's format. Returns whether there is more. */
function freeStep(tree: WritableTree, mtr: MiniTransaction, holder: ReferenceHolder, rollback: boolean): boolean {
  const { space } = tree;
  const page = holder.open(mtr);
  const reference = externalReference.readAll(page, holder.offset);
  if (isZero(page, holder.offset, holder.offset + REFERENCE_LENGTH) || reference.page === FIL_NULL) return false;
  if (reference.disowned || (rollback && reference.inherited)) return false;
  const first = mtr.page(space, reference.page);
  const type = fileHeader.type.read(first);
  const indexed = type === PageType.LOB_FIRST || type === PageType.ZLOB_FIRST;
  const pages = indexed ? new Set(storedValue(tree.pages, reference).ownedPages()) : [reference.page];
  const segment = tree.segment(mtr, 0);
  for (const pageNo of pages) segment.freePage(pageNo);
  const next = indexed ? FIL_NULL : nextLink(space.format.zipped).read(first);
  externalReference.writeAll(mtr, page, { page: next, length: 0 }, holder.offset);
  return next !== FIL_NULL;
}

/** Frees a value unless another record owns it or, in a rollback, an earlier version of the row does. */
export function freeOffPage(tree: WritableTree, holder: ReferenceHolder, rollback: boolean): void {
  while (tree.storage.change((mtr) => freeStep(tree, mtr, holder, rollback)));
}
