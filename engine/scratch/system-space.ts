/** The fixed structures of a new ibdata1. They are made in a server's order, which gives each its usual page. */
import { directWriter } from '../bytes/page-writer';
import { FIL_NULL } from '../bytes/pointers';
import { CHANGE_BUFFER_INDEX_ID } from '../page/system/change-buffer';
import { fileHeader } from '../page/file-header';
import { pageHeader } from '../page/index/page-header';
import { fragmentSlotCount } from '../page/inode';
import { createPage } from '../page/operations';
import { PageType } from '../page/page-type';
import { RSEG_NO_LIMIT, rsegHeader, undoSlotCount, undoSlotOffset } from '../page/undo/rollback-segment';
import { DOUBLEWRITE_MAGIC, DOUBLEWRITE_SPACE_ID_STORED, doublewriteInfo } from '../page/undo/trx-sys';
import {
  RSEG_SLOT_COUNT,
  RSEG_SLOTS_FILLED,
  rsegSlot,
  rsegSlotOffset,
  TRX_SYS_PAGE,
  trxSysHeader,
} from '../page/undo/trx-sys';
import { RedoCode } from '../redo/records/codes';
import { FileList, Segment, SpaceAllocator, type MiniTransaction, type Space, type Storage } from '../storage';
import { createSystemTables, createDictionaryHeader } from './dictionary/bootstrap';

/** The least that a server accepts by default. */
export const SYSTEM_SPACE_SIZE = 12 * 2 ** 20;
/** Slots 1 to 32 stay empty: they stand for the rollback segments of temporary tables. */
export const TEMPORARY_RSEGS = 32;

/** Page 3 finds the change buffer's segment, and page 4 is its empty root. */
function createChangeBuffer(mtr: MiniTransaction, space: Space): void {
  const { segment, frame: header } = Segment.createWithPage(mtr, space, pageHeader.end);
  const root = segment.allocatePage(header.pageNo + 1, 'up');
  createPage(root.bytes, false);
  mtr.record(root, RedoCode.PAGE_CREATE);
  pageHeader.indexId.write(mtr, root.bytes, CHANGE_BUFFER_INDEX_ID);
  fileHeader.writeAll(mtr, root.bytes, { prev: FIL_NULL, next: FIL_NULL });
  // Its spare pages are listed where another root has its segment headers.
  new FileList(mtr, space, { page: root.pageNo, offset: pageHeader.leafSegment.offset }).initialise();
}

const emptySlots = (length: number): Buffer => Buffer.alloc(length, 0xff);

function createTransactionSystem(mtr: MiniTransaction, space: Space): void {
  const { bytes } = Segment.createWithPage(mtr, space, trxSysHeader.segment.offset).frame;
  fileHeader.type.write(mtr, bytes, PageType.TRX_SYS);
  trxSysHeader.trxIdStore.write(mtr, bytes, 1n);
  mtr.writeBytes(bytes, rsegSlotOffset(0), emptySlots(RSEG_SLOTS_FILLED * rsegSlot.byteLength));
}

/** Returns its header page. */
export function createRollbackSegment(mtr: MiniTransaction, space: Space): number {
  const { bytes, pageNo } = Segment.createWithPage(mtr, space, rsegHeader.segment.offset).frame;
  rsegHeader.maxSize.write(mtr, bytes, RSEG_NO_LIMIT);
  new FileList(mtr, space, { page: pageNo, offset: rsegHeader.history.offset }).initialise();
  mtr.writeBytes(bytes, undoSlotOffset(0), emptySlots(undoSlotOffset(undoSlotCount(bytes.length)) - undoSlotOffset(0)));
  return pageNo;
}

function addRollbackSegment(mtr: MiniTransaction, space: Space, id: number): void {
  const slot = { spaceId: space.id, page: createRollbackSegment(mtr, space) };
  rsegSlot.writeAll(mtr, mtr.page(space, TRX_SYS_PAGE), slot, rsegSlotOffset(id));
}

/** The segment first uses up its single pages, so that the two blocks are whole extents. */
function createDoublewrite(storage: Storage, space: Space): void {
  const { pageSize, pagesPerExtent } = space.format;
  const header = { page: TRX_SYS_PAGE, offset: pageSize + doublewriteInfo.segment.offset };
  storage.change((mtr) => Segment.create(mtr, space, header));
  for (let nth = 0, last = 0; nth < fragmentSlotCount(space.format) + 2 * pagesPerExtent; nth++)
    last = storage.change((mtr) => Segment.at(mtr, space, header).allocatePage(last + 1, 'up').pageNo);
  const blocks = { magic: DOUBLEWRITE_MAGIC, block1: pagesPerExtent, block2: 2 * pagesPerExtent };
  const info = { ...blocks, repeat: blocks, spaceIdStored: DOUBLEWRITE_SPACE_ID_STORED };
  storage.change((mtr) => doublewriteInfo.writeAll(mtr, mtr.page(space, TRX_SYS_PAGE), info, pageSize));
}

export function createSystemSpace(storage: Storage, space: Space): void {
  storage.change((mtr) => {
    SpaceAllocator.format(mtr, space);
    createChangeBuffer(mtr, space);
    createTransactionSystem(mtr, space);
    addRollbackSegment(mtr, space, 0);
  });
  createDictionaryHeader(storage, space);
  createDoublewrite(storage, space);
  for (let id = TEMPORARY_RSEGS + 1; id < RSEG_SLOT_COUNT; id++)
    storage.change((mtr) => addRollbackSegment(mtr, space, id));
  createSystemTables(storage, space);
}

/** A clean shutdown leaves its LSN in page 0, where no checksum covers it. */
export function stampShutdown(space: Space, lsn: number): void {
  const page = space.read(0);
  fileHeader.flushLsn.write(directWriter, page, BigInt(lsn));
  space.write(0, page);
  space.sync();
}
