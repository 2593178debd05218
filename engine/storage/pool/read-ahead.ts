/** When the use of a page suggests reading a whole area: an aligned run of 64 pages, or fewer in a small pool. */
import { fileHeader } from '../../page/file-header';
import type { BufferPool } from './buffer-pool';
import type { Frame } from './frame';

export const WIDEST_AREA = 64;

export interface Area {
  first: number;
  length: number;
}

function areaAround(pool: BufferPool, { space, pageNo: near }: Frame, pageNo = near): Area {
  const { capacity } = pool.instanceOf(space, near);
  const length = Math.min(WIDEST_AREA, 2 ** Math.max(1, Math.ceil(Math.log2(capacity / 32))));
  return { first: pageNo - (pageNo % length), length };
}

function usedFrames(pool: BufferPool, { space }: Frame, { first, length }: Area): Frame[] {
  const frames = Array.from({ length }, (_, nth) => pool.peek(space, first + nth));
  return frames.filter((frame): frame is Frame => frame?.firstUse !== undefined);
}

/** At a page's first use: if it ends an area that was read in order, the area that its sibling link leads into. */
export function linearReadAhead(pool: BufferPool, frame: Frame): Area | undefined {
  const { readAheadThreshold } = pool.settings;
  const { pageNo, bytes, space } = frame;
  const area = areaAround(pool, frame);
  const step = pageNo === area.first ? -1 : 1;
  const [behind, ahead] = step > 0 ? [fileHeader.prev, fileHeader.next] : [fileHeader.next, fileHeader.prev];
  const atEdge = (at: number): boolean => at % area.length === 0 || (at + 1) % area.length === 0;
  if (readAheadThreshold === 0 || !atEdge(pageNo) || behind.read(bytes) !== pageNo - step) return undefined;

  const times = usedFrames(pool, frame, area).map(({ firstUse = 0 }) => firstUse);
  const inOrder = times.filter((time, nth) => nth === 0 || (time - times[nth - 1]) * step >= 0).length;
  const target = ahead.read(bytes);
  if (inOrder * WIDEST_AREA < readAheadThreshold * area.length || !atEdge(target)) return undefined;
  const next = areaAround(pool, frame, target);
  return next.first + next.length <= space.pageCount ? next : undefined;
}

/** After a page had to be read: its own area, if 13 of its 64 pages have been used lately. */
export function randomReadAhead(pool: BufferPool, frame: Frame): Area | undefined {
  if (!pool.settings.randomReadAhead) return undefined;
  const area = areaAround(pool, frame);
  const instance = pool.instanceOf(frame.space, frame.pageNo);
  const recent = usedFrames(pool, frame, area).filter((other) => other !== frame && instance.isNearHead(other));
  return recent.length >= 5 + Math.floor(area.length / 8) ? area : undefined;
}
