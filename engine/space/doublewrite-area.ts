import { unlessDamaged } from '../bytes/errors';
import { DOUBLEWRITE_MAGIC, doublewriteInfo, TRX_SYS_PAGE } from '../page/undo/trx-sys';
import type { Tablespace } from './tablespace';

/** Tells which pages of a file are copies of others: the two doublewrite blocks of a system tablespace, or all of a .dblwr file. */
export function copiedPages(space: Tablespace): (pageNo: number) => boolean {
  if (space.identity.layout === 'copies') return () => true;
  if (space.spaceId !== 0) return () => false;
  const { pagesPerExtent, pageSize } = space.format;
  const info = unlessDamaged(() => doublewriteInfo.readAll(space.page(TRX_SYS_PAGE), pageSize));
  // With page 5 unreadable, the blocks are taken to be where every new database has them.
  const blocks = !info
    ? [pagesPerExtent, 2 * pagesPerExtent]
    : info.magic === DOUBLEWRITE_MAGIC
      ? [info.block1, info.block2]
      : [];
  return (pageNo) => blocks.some((first) => pageNo >= first && pageNo < first + pagesPerExtent);
}
