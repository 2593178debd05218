/** The whole file as a map: an overview from the descriptors, and the detail of the extents on screen. */
import type { Finding } from '../../bytes/finding';
import type { Address } from '../../bytes/pointers';
import type { ExtentState } from '../../page/xdes';

export interface SpaceList {
  /** Unique in its file. */
  id: string;
  /** "FREE_FRAG", or "PRIMARY leaf: FULL". */
  name: string;
  unit: 'extent' | 'page';
  /** As its base node states it. */
  length: number;
  base: Address;
}

export interface MapSegment {
  name: string;
  inode: Address;
  fragments: number[];
}

export interface SpaceMap {
  pages: number;
  pagesPerExtent: number;
  pagesPerGroup: number;
  segments: MapSegment[];
  /** For each extent; null where its descriptor cannot be read. */
  states: (ExtentState | null)[];
  /** For each extent, its owner's position in `segments`, or -1. */
  owners: number[];
  /** A bit for each page, from the lowest bit on: set if the page is in use. */
  used: Uint8Array;
  lists: SpaceList[];
  findings: Finding[];
}

export interface ListTrace {
  /** Extents or pages, in the list's order, as far as it is whole. */
  members: number[];
  findings: Finding[];
}

/** Each array has an entry for each page of the extent that the file holds. */
export interface ExtentDetail {
  extent: number;
  /** INDEX, BLOB…; or "encrypted", "unreadable" or "unknown". */
  types: string[];
  /** In percent; -1 for a page that holds no records. */
  fills: number[];
  /** For shading: above 2^53 they are rounded. 0 for a page that was never written. */
  lsns: number[];
  /** The numbers of the pages whose checksum is wrong. */
  faulty: number[];
}
