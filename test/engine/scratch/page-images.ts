import { readFileSync } from 'node:fs';
import { fileHeader } from '../../../engine/page/file-header';
import { IndexPage } from '../../../engine/page/index/index-page';
import { pageHeader } from '../../../engine/page/index/page-header';
import { PageType } from '../../../engine/page/page-type';
import { isPageFree, xdesOffset } from '../../../engine/page/xdes';
import { externalReference } from '../../../engine/record/external-reference';
import { FieldState } from '../../../engine/record/offsets';
import type { TableTrees } from './tables';

/** Blanks what two engines cannot share: LSNs, checksums, transaction ids, roll pointers, and space and index ids. */
function mask(bytes: Buffer, pageNo: number, { trees }: TableTrees, indexIds: bigint[]): void {
  const blank = ({ offset, width }: { offset: number; width: number }, base = 0) =>
    bytes.fill(0, base + offset, base + offset + width);
  [fileHeader.checksum, fileHeader.lsn, fileHeader.spaceId].forEach((member) => blank(member));
  bytes.fill(0, bytes.length - 8);
  if (pageNo === 0) bytes.fill(0, fileHeader.end, fileHeader.end + 4);
  if (fileHeader.type.read(bytes) !== PageType.INDEX) return;
  const tree = trees[indexIds.indexOf(pageHeader.indexId.read(bytes))];
  [pageHeader.maxTrxId, pageHeader.indexId].forEach((member) => blank(member));
  [pageHeader.leafSegment, pageHeader.topSegment].forEach(({ offset }) => blank({ offset, width: 4 }));
  const page = new IndexPage(bytes, pageNo);
  if (!page.leaf || !tree.layout.clustered) return;
  // What is left of overwritten records holds ids at places that nothing names, so only whole records count.
  const kept = Buffer.alloc(page.heapTop);
  const fail = ({ message }: { message: string }) => {
    throw new Error(message);
  };
  for (const origin of [...page.records(fail), ...page.garbage(fail)]) {
    const { start, end, starts, ends, states } = page.locate(tree.offsets, origin);
    bytes.copy(kept, start, start, end);
    kept.fill(0, starts[tree.layout.keyFieldCount], ends[tree.layout.keyFieldCount + 1]);
    states.forEach((state, position) => {
      const at = ends[position] - externalReference.byteLength;
      if (state === FieldState.EXTERNAL) kept.fill(0, at, at + 4);
    });
  }
  kept.copy(bytes, page.marks.heapStart, page.marks.heapStart);
}

/** The masked pages of a file. A free page is left out: what it holds depends on when it was flushed. */
function maskedPages(path: string, table: TableTrees): (Buffer | undefined)[] {
  const { format } = table.space;
  const { pageSize: size, pagesPerExtent } = format;
  const file = readFileSync(path);
  const pages = Array.from({ length: file.length / size }, (_, n) => file.subarray(n * size, (n + 1) * size));
  const indexIds = table.trees.map(({ rootPage }) => pageHeader.indexId.read(pages[rootPage]));
  return pages.map((page, pageNo) => {
    const inGroup = pageNo % size;
    const descriptor = xdesOffset(format, Math.floor(inGroup / pagesPerExtent));
    if (isPageFree(pages[pageNo - inGroup], descriptor, pageNo % pagesPerExtent)) return undefined;
    mask(page, pageNo, table, indexIds);
    return page;
  });
}

/** Where two files of this table differ: the first few pages, each with its first such byte. */
export function differences(ourPath: string, serverPath: string, table: TableTrees): string[] {
  const [ours, theirs] = [ourPath, serverPath].map((path) => maskedPages(path, table));
  const found = ours.length === theirs.length ? [] : [`${ours.length} pages, not ${theirs.length}`];
  theirs.forEach((page, pageNo) => {
    const own = ours[pageNo];
    if (!page || !own || page.equals(own)) return;
    const at = page.findIndex((byte, offset) => byte !== own[offset]);
    found.push(
      `page ${pageNo}, byte ${at}: ${own.toString('hex', at, at + 8)}, not ${page.toString('hex', at, at + 8)}`,
    );
  });
  return found.slice(0, 5);
}
