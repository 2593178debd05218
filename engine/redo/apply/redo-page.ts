/** A page that receives redo records: for recovery, and for stepping through them. */
import { DamageError } from '../../bytes/errors';
import { directWriter } from '../../bytes/page-writer';
import { stampChecksum } from '../../page/checksum';
import { fileHeader, fileTrailer } from '../../page/file-header';
import { bitmapOffset } from '../../page/ibuf-bitmap';
import { createPage } from '../../page/operations';
import { PageType } from '../../page/page-type';
import type { SpaceFormat } from '../../page/space-format';
import * as undo from '../../page/undo/operations';
import { pagesPerGroup } from '../../page/xdes';
import { isZippedIndexPage } from '../../page/zip/layout';
import { ZippedPage } from '../../page/zip/zipped-page';
import type { PageChange, UndoChange, ZipChange } from '../records/change';
import type { RedoRecord } from '../records/record';
import { applyIndexChange } from './index-changes';

export const lsnOfPage = (page: Buffer): number => Number(fileHeader.lsn.read(page));

/** Whether the record makes its page afresh, so that what the page held before does not matter. */
export const startsPage = ({ change }: RedoRecord): boolean => change.kind === 'init-page';

export class RedoPage {
  /** As InnoDB works on it: inflated, if it is a compressed index page. */
  page: Buffer;
  zipped?: ZippedPage;

  /** Keeps and changes `plain`, which is the stored page, decrypted and without page compression. */
  constructor(
    plain: Buffer,
    readonly format: SpaceFormat,
  ) {
    this.zipped = isZippedIndexPage(plain, format) ? new ZippedPage(plain, format) : undefined;
    this.page = this.zipped?.page ?? plain;
  }

  /** `end` is that of the record's mini-transaction. After a DamageError the page may be half changed. */
  apply(record: RedoRecord, end: number): void {
    try {
      this.change(record.change as PageChange, record);
    } catch (error) {
      // A record that does not belong to this page can lead an operation anywhere.
      if (!(error instanceof RangeError)) throw error;
      throw new DamageError('It reaches outside the page.');
    }
    const { page } = this;
    page.writeUInt32BE(end >>> 0, page.writeUInt32BE(Math.floor(end / 2 ** 32), fileHeader.lsn.offset));
    if (!this.format.zipped) fileTrailer.lsnLow.write(directWriter, page, end >>> 0, page.length);
  }

  /** Ready for the disk. */
  stored(): Buffer {
    const stored = this.zipped?.stored() ?? this.page;
    stampChecksum(stored, this.format);
    return stored;
  }

  private change(change: PageChange, { space: spaceId, page: pageNo }: RedoRecord): void {
    const { page, format } = this;
    switch (change.kind) {
      case 'write-number':
        return directWriter.writeUint(page, change.offset, change.width, change.value);
      case 'write-bytes':
      case 'zip-write':
        return page.set(change.bytes, change.offset);
      case 'init-page':
        this.zipped = undefined;
        this.page = Buffer.alloc(format.physicalSize);
        return fileHeader.writeAll(directWriter, this.page, { pageNo, spaceId });
      case 'init-bitmap':
        page.fill(0, bitmapOffset(format, 0), bitmapOffset(format, pagesPerGroup(format) - 1) + 1);
        return fileHeader.type.write(directWriter, page, PageType.IBUF_BITMAP);
      case 'create-page':
        if (format.zipped) throw new DamageError('It makes an uncompressed page in a compressed tablespace.');
        return createPage(page, change.compact, change.pageType);
      case 'zip-image':
        return this.replaceImage(change);
      case 'zip-compress':
        if (!this.zipped) throw new DamageError('The page is not a compressed index page.');
        return this.zipped.compress(change.level);
      case 'undo-init':
      case 'undo-append':
      case 'undo-create-header':
      case 'undo-reuse-header':
      case 'undo-discard-header':
      case 'undo-erase-end':
        return applyUndoChange(page, change);
      default:
        if (!INDEX_TYPES.includes(fileHeader.type.read(page))) throw new DamageError('The page is not an index page.');
        return applyIndexChange(this, change);
    }
  }

  private replaceImage({ siblings, head, tail }: Extract<ZipChange, { kind: 'zip-image' }>): void {
    const { format } = this;
    const stored = Buffer.alloc(format.physicalSize);
    if (!format.zipped || fileHeader.type.offset + head.length + tail.length > stored.length) {
      throw new DamageError("Its image is not of the tablespace's compressed pages.");
    }
    this.page.copy(stored, 0, 0, fileHeader.type.offset);
    stored.set(siblings, fileHeader.prev.offset);
    stored.set(head, fileHeader.type.offset);
    stored.set(tail, stored.length - tail.length);
    this.zipped = new ZippedPage(stored, format);
    this.page = this.zipped.page;
  }
}

const INDEX_TYPES: number[] = [PageType.INDEX, PageType.SDI, PageType.RTREE];

function applyUndoChange(page: Buffer, change: UndoChange): void {
  if (change.kind === 'undo-init') return undo.initUndoPage(page, change.undoType);
  if (fileHeader.type.read(page) !== PageType.UNDO_LOG) throw new DamageError('The page is not an undo page.');
  if (change.kind === 'undo-append') undo.appendUndoRecord(page, change.bytes);
  else if (change.kind === 'undo-erase-end') undo.eraseUndoPageEnd(page);
  else if (change.kind === 'undo-discard-header') undo.discardUndoLog(page);
  else (change.kind === 'undo-create-header' ? undo.createUndoLog : undo.reuseUndoLog)(page, change.trxId);
}
