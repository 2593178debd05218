import type { ExtentDetail, SpaceMap } from '../../engine/api/protocol';

export const STRUCTURE = -1;
export const FREE = -2;
export const UNKNOWN = -3;

/** "PRIMARY" for either of its two segments. */
export const indexOf = (segmentName: string): string => segmentName.replace(/ (non-)?leaf$/, '');

/** What is known of each page: the overview, and the detail that has come in so far. */
export class MapModel {
  /** Grows as detail comes in. */
  version = 0;
  readonly types = new Set<string>();
  readonly faulty = new Set<number>();
  readonly lsns = { low: Infinity, high: 0 };
  /** How many pages each segment, STRUCTURE, FREE and UNKNOWN have. */
  readonly counts = new Map<number, number>();
  private readonly details: (ExtentDetail | undefined)[];
  private readonly fragments = new Map<number, number>();

  constructor(readonly map: SpaceMap) {
    this.details = Array<undefined>(map.states.length).fill(undefined);
    map.segments.forEach(({ fragments }, owner) => fragments.forEach((page) => this.fragments.set(page, owner)));
    for (let page = 0, start = 0; page < map.pages; start = page) {
      const owner = this.ownerOf(page);
      while (++page < map.pages && this.ownerOf(page) === owner);
      this.counts.set(owner, (this.counts.get(owner) ?? 0) + page - start);
    }
  }

  /** The position of the page's segment, or else STRUCTURE, FREE or UNKNOWN. */
  ownerOf(page: number): number {
    const { states, owners, used, pagesPerExtent, pagesPerGroup } = this.map;
    const extent = Math.floor(page / pagesPerExtent);
    if (states[extent] === null) return this.fragments.get(page) ?? UNKNOWN;
    if (!(used[page >> 3] & (1 << (page & 7)))) return FREE;
    if (owners[extent] < 0) return this.fragments.get(page) ?? (states[extent] === 'FSEG' ? UNKNOWN : STRUCTURE);
    // A segment may borrow the extent that starts a group, but not its descriptor and bitmap pages.
    return page % pagesPerGroup < 2 ? STRUCTURE : owners[extent];
  }

  ownerName(owner: number): string {
    return (
      this.map.segments[owner]?.name ?? (owner === FREE ? 'Free' : owner === STRUCTURE ? 'File structure' : 'Not known')
    );
  }

  has(extent: number): boolean {
    return this.details[extent] !== undefined;
  }

  /** Undefined until the page's extent has been read. */
  fact<Name extends 'types' | 'fills' | 'lsns'>(name: Name, page: number): ExtentDetail[Name][number] | undefined {
    const { pagesPerExtent } = this.map;
    return this.details[Math.floor(page / pagesPerExtent)]?.[name][page % pagesPerExtent];
  }

  add(detail: ExtentDetail): void {
    this.version++;
    this.details[detail.extent] = detail;
    for (const page of detail.faulty) this.faulty.add(page);
    detail.lsns.forEach((lsn, nth) => {
      const page = detail.extent * this.map.pagesPerExtent + nth;
      if (this.ownerOf(page) === FREE) return;
      this.types.add(detail.types[nth]);
      if (lsn === 0 || this.faulty.has(page)) return;
      this.lsns.low = Math.min(this.lsns.low, lsn);
      this.lsns.high = Math.max(this.lsns.high, lsn);
    });
  }
}
