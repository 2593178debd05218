/** Handing out and taking back the entries of INODE pages. */
import { DamageError } from '../../bytes/errors';
import type { Address } from '../../bytes/pointers';
import { fileHeader } from '../../page/file-header';
import { inodeEntry, inodeOffsets, inodePageHeader } from '../../page/inode';
import { PageType } from '../../page/page-type';
import type { SpaceAllocator } from './space-allocator';

/** What FSEG_MAGIC_N becomes when the segment is gone. */
const FREED_MAGIC = 0xfa051ce3;

const nodeOf = (page: number): Address => ({ page, offset: inodePageHeader.node.offset });

function unusedEntries({ mtr, space }: SpaceAllocator, pageNo: number): number[] {
  const page = mtr.page(space, pageNo);
  return inodeOffsets(space.format).filter((offset) => inodeEntry.segmentId.read(page, offset) === 0n);
}

/** The first unused entry, which the caller must give an id. */
export function takeInode(allocator: SpaceAllocator): Address {
  const { mtr, space } = allocator;
  const withRoom = allocator.list('freeInodePages');
  let page = withRoom.first?.page;
  if (page === undefined) {
    page = allocator.takeFragmentPage(0);
    fileHeader.type.write(mtr, mtr.initialise(space, page).bytes, PageType.INODE);
    withRoom.addLast(nodeOf(page));
  }
  const unused = unusedEntries(allocator, page);
  if (unused.length === 0)
    throw new DamageError(`Page ${page} is on FSP_SEG_INODES_FREE, but is full.`, { page, code: 'allocation' });
  if (unused.length === 1) {
    withRoom.remove(nodeOf(page));
    allocator.list('fullInodePages').addLast(nodeOf(page));
  }
  return { page, offset: unused[0] };
}

export function freeInode(allocator: SpaceAllocator, { page, offset }: Address): void {
  const { mtr, space } = allocator;
  const withRoom = allocator.list('freeInodePages');
  inodeEntry.writeAll(mtr, mtr.page(space, page), { segmentId: 0n, magic: FREED_MAGIC }, offset);
  const unused = unusedEntries(allocator, page).length;
  if (unused === 1) {
    allocator.list('fullInodePages').remove(nodeOf(page));
    withRoom.addLast(nodeOf(page));
  }
  if (unused === inodeOffsets(space.format).length) {
    withRoom.remove(nodeOf(page));
    allocator.freeFragmentPage(page);
  }
}
