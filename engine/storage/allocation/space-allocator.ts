/** What a tablespace hands out itself: whole extents, and single pages from its fragment extents. */
import { DamageError } from '../../bytes/errors';
import { directWriter } from '../../bytes/page-writer';
import type { Placed } from '../../bytes/struct';
import { fileHeader } from '../../page/file-header';
import { fspHeader } from '../../page/fsp-header';
import { PageType } from '../../page/page-type';
import { extentsPerGroup, pagesPerGroup } from '../../page/xdes';
import { RedoCode } from '../../redo/records/codes';
import { FileList } from '../file-list';
import type { MiniTransaction } from '../mini-transaction';
import { SYSTEM_SPACE_ID, type Space } from '../space';
import { Extent, GROUP_HEADER_PAGES } from './extent';

/** So many extents get their descriptors at a time, and a large file grows by as many. */
const EXTENT_BATCH = 4;
/** Up to this many extents, a file grows by one. */
const SMALL_FILE_EXTENTS = 32;
/** The system tablespace grows by this much (innodb_autoextend_increment). */
const SYSTEM_GROWTH = 8 * 2 ** 20;

/**
 * Ordinary work leaves a margin of free extents for undo, and undo a smaller one for the clean-up
 * that gives room back.
 */
export type Purpose = 'normal' | 'undo' | 'cleaning';
const MARGIN_SHARES = { normal: 2, undo: 1 };

const LISTS = ['free', 'freeFragments', 'fullFragments', 'fullInodePages', 'freeInodePages'] as const;

export class SpaceAllocator {
  readonly header: Buffer;
  private readonly extentSize: number;

  constructor(
    readonly mtr: MiniTransaction,
    readonly space: Space,
  ) {
    this.header = mtr.page(space, 0);
    this.extentSize = space.format.pagesPerExtent;
  }

  /** Writes pages 0 and 1 of a new tablespace, whose file has its first size. */
  static format(mtr: MiniTransaction, space: Space): SpaceAllocator {
    const { bytes } = mtr.initialise(space, 0);
    fileHeader.type.write(mtr, bytes, PageType.FSP_HDR);
    const header = { spaceId: space.id, size: space.pageCount, flags: space.format.flags, nextSegmentId: 1n };
    fspHeader.writeAll(mtr, bytes, header);
    const allocator = new SpaceAllocator(mtr, space);
    for (const name of LISTS) allocator.list(name).initialise();
    allocator.describeNextExtent();
    allocator.describeExtents();
    return allocator;
  }

  list(name: (typeof LISTS)[number]): FileList {
    return new FileList(this.mtr, this.space, { page: 0, offset: fspHeader[name].offset });
  }

  /** Undefined for a page that has no descriptor yet. */
  extentOf(pageNo: number): Extent | undefined {
    const described = pageNo >= 0 && pageNo < Math.min(this.size, fspHeader.freeLimit.read(this.header));
    return described ? new Extent(this.mtr, this.space, pageNo) : undefined;
  }

  firstOf(list: FileList): Extent | undefined {
    const node = list.first;
    return node && Extent.ofNode(this.mtr, this.space, node);
  }

  /**
   * Grows the file until a change that may take so many extents cannot run out. A file of less than
   * one extent grows by `pages` instead.
   */
  reserve(extents: number, purpose: Purpose, pages = 2): void {
    if (this.size < this.extentSize) {
      const wanted = new Extent(this.mtr, this.space, 0).used + pages;
      if (wanted > this.size) this.resize(wanted);
      return;
    }
    const needed = (): number => {
      if (purpose === 'cleaning') return extents;
      const share = MARGIN_SHARES[purpose];
      return extents + 1 + share + Math.floor((Math.floor(this.size / this.extentSize) * share) / 200);
    };
    while (this.freeExtents() < needed()) this.grow();
  }

  /** Takes the hinted extent if it is free, else the first that is. */
  takeExtent(hint = 0): Extent {
    const free = this.list('free');
    let extent = this.extentOf(hint);
    if (extent?.state !== 'FREE') extent = this.firstOf(free);
    while (!extent) {
      const undescribed = this.size - fspHeader.freeLimit.read(this.header);
      if (undescribed < EXTENT_BATCH * this.extentSize) this.grow();
      this.describeExtents();
      extent = this.firstOf(free);
    }
    free.remove(extent.node);
    this.mtr.note({ kind: 'extent-allocated', space: this.space, page: extent.firstPage });
    return extent;
  }

  /** Takes a single page, near the hint if that is in a fragment extent with room. */
  takeFragmentPage(hint: number): number {
    const hinted = this.extentOf(hint);
    const near = hinted?.state === 'FREE_FRAG';
    let extent = near ? hinted : this.firstOf(this.list('freeFragments'));
    if (!extent) this.addFragmentExtent((extent = this.takeExtent(hint)));
    const pageNo = extent.freePageFrom(near ? hint : 0);
    if (pageNo >= this.size) this.resize(pageNo + 1);
    extent.mark(pageNo, false);
    this.add(fspHeader.fragmentPagesUsed, 1);
    if (extent.isFull) {
      this.list('freeFragments').remove(extent.node);
      extent.state = 'FULL_FRAG';
      this.list('fullFragments').addLast(extent.node);
      this.add(fspHeader.fragmentPagesUsed, -extent.size);
    }
    return pageNo;
  }

  freeFragmentPage(pageNo: number): void {
    const extent = this.extentInUse(pageNo);
    if (extent.state === 'FULL_FRAG') {
      this.list('fullFragments').remove(extent.node);
      this.addFragmentExtent(extent);
    }
    extent.mark(pageNo, true);
    this.add(fspHeader.fragmentPagesUsed, -1);
    if (extent.used > 0) return;
    this.list('freeFragments').remove(extent.node);
    this.freeExtent(extent);
  }

  /** Takes back an extent that is on no list. One that MySQL 8.0 leased to a segment hands out single pages again. */
  freeExtent(extent: Extent): void {
    extent.clear();
    if (extent.firstPage % pagesPerGroup(this.space.format) !== 0) return this.list('free').addLast(extent.node);
    for (let nth = 0; nth < GROUP_HEADER_PAGES; nth++) extent.mark(extent.firstPage + nth, false);
    this.addFragmentExtent(extent);
  }

  /** The extent of a page that is about to be freed. */
  extentInUse(pageNo: number): Extent {
    const extent = this.extentOf(pageNo);
    if (extent && !extent.isFree(pageNo)) return extent;
    throw new DamageError(`Page ${pageNo} cannot be freed: it is not in use.`, { page: pageNo, code: 'allocation' });
  }

  private get size(): number {
    return fspHeader.size.read(this.header);
  }

  private add(counter: Placed<number>, amount: number): void {
    counter.write(this.mtr, this.header, counter.read(this.header) + amount);
  }

  private addFragmentExtent(extent: Extent): void {
    extent.state = 'FREE_FRAG';
    this.list('freeFragments').addLast(extent.node);
    this.add(fspHeader.fragmentPagesUsed, extent.used);
  }

  /** Of those beyond the free limit, the ones that may open a group do not count. */
  private freeExtents(): number {
    const beyond = Math.floor((this.size - fspHeader.freeLimit.read(this.header)) / this.extentSize);
    const usable = Math.max(0, beyond - 1);
    return this.list('free').length + usable - Math.floor(usable / extentsPerGroup(this.space.format));
  }

  private resize(pages: number): void {
    this.space.extend(pages);
    fspHeader.size.write(this.mtr, this.header, pages);
  }

  private grow(): void {
    const { id, format } = this.space;
    // Growth counts in extents of uncompressed bytes.
    const step = (this.extentSize * format.pageSize) / format.physicalSize;
    const size = Math.max(this.size, step);
    let increase = size < Math.min(SMALL_FILE_EXTENTS * step, pagesPerGroup(format)) ? step : EXTENT_BATCH * step;
    if (id === SYSTEM_SPACE_ID) increase = SYSTEM_GROWTH / format.physicalSize;
    const mebibyte = 2 ** 20 / format.physicalSize;
    this.resize(Math.floor((size + increase) / mebibyte) * mebibyte);
  }

  /** Moves the free limit up, within the file, until a batch of extents has become free. */
  private describeExtents(): void {
    const fits = (): boolean => fspHeader.freeLimit.read(this.header) + this.extentSize <= this.size;
    for (let count = 0; count < EXTENT_BATCH && fits();) if (this.describeNextExtent().state === 'FREE') count++;
  }

  private describeNextExtent(): Extent {
    const { mtr, space } = this;
    const first = fspHeader.freeLimit.read(this.header);
    this.add(fspHeader.freeLimit, this.extentSize);
    if (first % pagesPerGroup(space.format) === 0) {
      if (first > 0) fileHeader.type.write(mtr, mtr.initialise(space, first).bytes, PageType.XDES);
      const bitmap = mtr.initialise(space, first + 1);
      fileHeader.type.write(directWriter, bitmap.bytes, PageType.IBUF_BITMAP);
      mtr.record(bitmap, RedoCode.IBUF_BITMAP_INIT);
    }
    const extent = new Extent(mtr, space, first);
    this.freeExtent(extent);
    return extent;
  }
}
