/** Where a full page is cut. */
import { pageHeader } from '../../page/index/page-header';
import { dataSize, directoryReserve, emptyPageRoom, recordsBefore } from '../../page/operations';
import type { Growth } from '../allocation/segment';
import type { Place } from './node';
import { zippedRoom } from './zip';

export interface SplitPoint {
  /** How many of the page's records come before the new one. */
  rank: number;
  /** How many of them go to the left half. */
  keep: number;
  newGoesLeft: boolean;
  /** `down`: the left half is the one that moves to a new page. */
  growth: Growth;
}

/** Which way inserts are running, if the one after `place` is next to the last. */
export function insertTrend({ node, origin }: Place): Growth {
  const last = pageHeader.lastInsert.read(node.bytes);
  if (last === origin) return 'up';
  return last === node.after(origin) ? 'down' : 'none';
}

/** A run of inserts is cut where it has got to, so that it leaves full pages behind. Anything else, in the middle. */
export function chooseSplit(place: Place): SplitPoint {
  const { count, bytes } = place.node;
  const rank = recordsBefore(bytes, place.origin);
  const trend = insertTrend(place);
  // One record stays beyond the run, so that the next insert of the run still lands within the page.
  if (trend === 'up' && count - rank > 1) return { rank, keep: rank + 1, newGoesLeft: true, growth: 'up' };
  if (trend === 'down' && rank > 1) return { rank, keep: rank - 1, newGoesLeft: false, growth: 'down' };
  if (trend !== 'none') return { rank, keep: rank, newGoesLeft: trend === 'down', growth: trend };
  if (count <= 1) return { rank, keep: rank, newGoesLeft: rank === 0, growth: 'up' };
  return { rank, keep: count >> 1, newGoesLeft: rank <= count >> 1, growth: 'up' };
}

/** For when a split has not made room: halves by bytes, the new record of `size` counted in. */
export function chooseSplitBySize({ node, origin }: Place, size: number): SplitPoint {
  const { layout, space } = node.tree;
  const rank = recordsBefore(node.bytes, origin);
  const sizes: number[] = [];
  for (let at = node.first; at !== node.marks.supremum; at = node.after(at)) {
    const { start, end } = node.image(at);
    sizes.push(end - start);
  }
  sizes.splice(rank, 0, size);
  const half = (dataSize(node.bytes) + size + directoryReserve(sizes.length)) >> 1;
  let taken = 0;
  let bytes = 0;
  do bytes += sizes[taken++];
  while (bytes + directoryReserve(taken) < half);

  const { zipped, pageSize } = space.format;
  const room = Math.min(emptyPageRoom(pageSize, layout.compact), zipped ? zippedRoom(layout, space.format) : Infinity);
  const left = bytes + directoryReserve(taken) <= room && taken < sizes.length ? taken : taken - 1;
  if (left > rank) return { rank, keep: left - 1, newGoesLeft: true, growth: 'up' };
  if (rank === 0) return { rank, keep: 0, newGoesLeft: true, growth: 'up' };
  // On a compressed page the new record starts the right half, so that in the end it has a page to itself.
  return { rank, keep: zipped ? rank : left, newGoesLeft: false, growth: 'up' };
}
