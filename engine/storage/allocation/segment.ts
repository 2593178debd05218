/** A file segment: half an extent's worth of single pages, and after those whole extents. */
import { DamageError } from '../../bytes/errors';
import { addressText, FIL_NULL, segmentHeaderStruct, type Address } from '../../bytes/pointers';
import { fileHeader } from '../../page/file-header';
import { fspHeader } from '../../page/fsp-header';
import { fragmentSlot, fragmentSlotCount, fragmentSlotOffset, fragmentSlots } from '../../page/inode';
import { INODE_MAGIC, inodeEntry, inodeSize } from '../../page/inode';
import { PageType } from '../../page/page-type';
import { FileList } from '../file-list';
import type { MiniTransaction } from '../mini-transaction';
import type { Frame } from '../pool/frame';
import type { Space } from '../space';
import { GROUP_HEADER_PAGES, type Extent } from './extent';
import { freeInode, takeInode } from './inodes';
import { SpaceAllocator } from './space-allocator';

/** Which way the pages after this one will probably go. */
export type Growth = 'up' | 'down' | 'none';

/** A segment takes another extent for the sake of order only while under an eighth of its pages are unused. */
const UNUSED_SHARE = 8;

const LISTS = ['full', 'notFull', 'free'] as const;
type ListName = (typeof LISTS)[number];

export class Segment {
  private readonly page: Buffer;

  private constructor(
    readonly allocator: SpaceAllocator,
    readonly inode: Address,
  ) {
    this.page = allocator.mtr.page(allocator.space, inode.page);
  }

  /** The segment whose header lies at this place. */
  static at(mtr: MiniTransaction, space: Space, header: Address): Segment {
    const inode = segmentHeaderStruct.readAll(mtr.page(space, header.page), header.offset);
    const segment = new Segment(new SpaceAllocator(mtr, space), inode);
    const fits = inode.offset + inodeSize(space.format) <= segment.page.length;
    if (fits && inodeEntry.magic.read(segment.page, inode.offset) === INODE_MAGIC) return segment;
    throw new DamageError(`There is no segment at ${addressText(inode)}.`, { ...header, code: 'inode-magic' });
  }

  /** A new segment with no pages, whose header goes to this place. The caller has reserved room. */
  static create(mtr: MiniTransaction, space: Space, header: Address): Segment {
    return Segment.blank(mtr, space).writeHeader(header);
  }

  /** A new segment whose header goes into its own first page, of type SYS. The caller has reserved room. */
  static createWithPage(mtr: MiniTransaction, space: Space, offset: number): { segment: Segment; frame: Frame } {
    const segment = Segment.blank(mtr, space);
    const frame = segment.allocatePage(0, 'up');
    fileHeader.type.write(mtr, frame.bytes, PageType.SYS);
    return { segment: segment.writeHeader({ page: frame.pageNo, offset }), frame };
  }

  private static blank(mtr: MiniTransaction, space: Space): Segment {
    const allocator = new SpaceAllocator(mtr, space);
    const segment = new Segment(allocator, takeInode(allocator));
    const segmentId = fspHeader.nextSegmentId.read(allocator.header);
    fspHeader.nextSegmentId.write(mtr, allocator.header, segmentId + 1n);
    inodeEntry.writeAll(mtr, segment.page, { segmentId, notFullUsed: 0, magic: INODE_MAGIC }, segment.inode.offset);
    for (const name of LISTS) segment.list(name).initialise();
    for (let slot = 0; slot < fragmentSlotCount(space.format); slot++) segment.setFragment(slot, FIL_NULL);
    return segment;
  }

  /** How many pages it has, and how many of them are in use. */
  usage(): { reserved: number; used: number } {
    const { full, notFull, free, notFullUsed } = inodeEntry.readAll(this.page, this.inode.offset);
    const { pagesPerExtent } = this.allocator.space.format;
    const whollyUsed = this.fragments().filter((page) => page !== FIL_NULL).length + full.length * pagesPerExtent;
    return { reserved: whollyUsed + (notFull.length + free.length) * pagesPerExtent, used: whollyUsed + notFullUsed };
  }

  /** Takes a page, at or near the hint if it can, and initialises it. The caller has reserved room. */
  allocatePage(hint: number, growth: Growth): Frame {
    const { mtr, space } = this.allocator;
    const pageNo = this.takePage(this.allocator.extentOf(hint) ? hint : 0, growth);
    mtr.note({ kind: 'page-allocated', space, page: pageNo });
    return mtr.initialise(space, pageNo);
  }

  /** The page keeps its contents. */
  freePage(pageNo: number): void {
    const { allocator } = this;
    const extent = allocator.extentInUse(pageNo);
    const slot = this.fragments().indexOf(pageNo);
    if (slot < 0 && extent.owner !== this.id) {
      const message = `Page ${pageNo} cannot be freed: it is not part of segment ${this.id}.`;
      throw new DamageError(message, { page: pageNo, code: 'allocation' });
    }
    allocator.mtr.note({ kind: 'page-freed', space: allocator.space, page: pageNo });
    if (slot >= 0) {
      this.setFragment(slot, FIL_NULL);
      return allocator.freeFragmentPage(pageNo);
    }
    if (extent.isFull) this.move(extent, 'full', 'notFull');
    extent.mark(pageNo, true);
    this.addUsed(-1);
    if (extent.used === (extent.state === 'FSEG_FRAG' ? GROUP_HEADER_PAGES : 0)) this.giveBack(extent, 'notFull');
  }

  /**
   * Frees one extent or one single page, so that a mini-transaction stays small, and returns whether
   * it is done. With the last page the segment itself goes, unless `keep` names a page to stop at.
   */
  freeStep(keep?: number): boolean {
    for (const name of LISTS) {
      const extent = this.allocator.firstOf(this.list(name));
      if (!extent) continue;
      this.giveBack(extent, name);
      return false;
    }
    const pages = this.fragments().filter((page) => page !== FIL_NULL && page !== keep);
    const last = pages.pop();
    if (last !== undefined) this.freePage(last);
    if (pages.length > 0) return false;
    if (keep === undefined) freeInode(this.allocator, this.inode);
    return true;
  }

  private get id(): bigint {
    return inodeEntry.segmentId.read(this.page, this.inode.offset);
  }

  private writeHeader({ page, offset }: Address): this {
    const { mtr, space } = this.allocator;
    segmentHeaderStruct.writeAll(mtr, mtr.page(space, page), { ...this.inode, spaceId: space.id }, offset);
    return this;
  }

  private list(name: ListName): FileList {
    const { mtr, space } = this.allocator;
    return new FileList(mtr, space, { page: this.inode.page, offset: this.inode.offset + inodeEntry[name].offset });
  }

  private fragments(): number[] {
    return fragmentSlots(this.page, this.inode.offset, this.allocator.space.format);
  }

  private setFragment(slot: number, pageNo: number): void {
    fragmentSlot.write(this.allocator.mtr, this.page, pageNo, fragmentSlotOffset(this.inode.offset, slot));
  }

  private addUsed(amount: number): void {
    const { notFullUsed } = inodeEntry;
    const { offset } = this.inode;
    if (amount !== 0)
      notFullUsed.write(this.allocator.mtr, this.page, notFullUsed.read(this.page, offset) + amount, offset);
  }

  private move(extent: Extent, from: ListName, to: ListName): void {
    this.list(from).remove(extent.node);
    this.list(to).addLast(extent.node);
    this.addUsed(to === 'notFull' ? extent.used : -extent.used);
  }

  private giveBack(extent: Extent, from: ListName): void {
    this.list(from).remove(extent.node);
    if (from === 'notFull') this.addUsed(-extent.used);
    this.allocator.freeExtent(extent);
  }

  /** InnoDB's preferences, in their order. */
  private takePage(hint: number, growth: Growth): number {
    const { allocator } = this;
    const { reserved, used } = this.usage();
    const hinted = allocator.extentOf(hint);
    const own = hinted?.owner === this.id ? hinted : undefined;
    const beyondFragments = used >= fragmentSlotCount(allocator.space.format);
    const nearlyFull = beyondFragments && reserved - used < Math.floor(reserved / UNUSED_SHARE);

    if (own?.isFree(hint)) return this.use(own, hint);
    if (nearlyFull && hinted?.state === 'FREE') return this.use(this.acquire(hint), hint);
    if (nearlyFull && growth !== 'none') {
      const extent = this.emptyExtent();
      return this.use(extent, extent.freePageFrom(growth === 'down' ? extent.size - 1 : 0));
    }
    if (own && !own.isFull) return this.use(own, own.freePageFrom(hint));
    if (beyondFragments || reserved > used) {
      const extent = allocator.firstOf(this.list('notFull')) ?? this.emptyExtent();
      return this.use(extent, extent.freePageFrom());
    }
    const pageNo = allocator.takeFragmentPage(hint);
    this.setFragment(this.fragments().indexOf(FIL_NULL), pageNo);
    return pageNo;
  }

  private use(extent: Extent, pageNo: number): number {
    if (extent.used === 0) this.move(extent, 'free', 'notFull');
    extent.mark(pageNo, false);
    this.addUsed(1);
    if (extent.isFull) this.move(extent, 'notFull', 'full');
    return pageNo;
  }

  private emptyExtent(): Extent {
    return this.allocator.firstOf(this.list('free')) ?? this.acquire(0);
  }

  private acquire(hint: number): Extent {
    const extent = this.allocator.takeExtent(hint);
    extent.giveTo(this.id);
    this.list('free').addLast(extent.node);
    return extent;
  }
}
