import { cpSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { finish } from '../../engine/api';
import { landmarks, pageHeader, slotOffset } from '../../engine/page/index/page-header';
import { isZippedIndexPage } from '../../engine/page/zip/layout';
import { shapeAt } from '../../engine/page/zip/compress';
import { inflatePage, type ZipMap } from '../../engine/page/zip/inflate';
import type { SpaceFormat } from '../../engine/page/space-format';
import { nextOrigin } from '../../engine/record/header';
import { recover, type RecoverOptions } from '../../engine/recovery/recover';
import { openTablespace } from '../../engine/space/open';
import { corpusCase, corpusCases, unpack } from './corpus';
import { tempDir } from './temp';

export const recordedCrashes = () => corpusCases('recorded').filter(({ kind }) => kind === 'crash');

export const crashDir = (name: string): string => unpack(corpusCase('recorded', name)).dir;

/** A copy that a test may damage. */
export function copyOfDirectory(directory: string): string {
  const copy = join(tempDir('crash'), 'data');
  cpSync(directory, copy, { recursive: true });
  return copy;
}

export function changeFile(path: string, change: (bytes: Buffer) => unknown): void {
  const bytes = readFileSync(path);
  change(bytes);
  writeFileSync(path, bytes);
}

/** Redo alone, into a new folder. */
export function redoInto(directory: string, options: RecoverOptions = {}) {
  return finish(recover(directory, join(tempDir('recovered'), 'out'), { redoOnly: true, ...options }));
}

/** A compressed index page without what depends on when, and by which zlib, it was compressed. */
function inflatedInUse(stored: Buffer, format: SpaceFormat): Buffer {
  const map: ZipMap = { log: [], references: [] };
  const page = inflatePage(stored, format, map);
  const { infimum, supremum, heapStart } = landmarks(true);
  const parts = [
    page.subarray(4, heapStart),
    page.subarray(slotOffset(page.length, pageHeader.slotCount.read(page) - 1)),
  ];
  for (let at = nextOrigin(page, infimum, true); at !== supremum; at = nextOrigin(page, at, true)) {
    const { extraLength, dataLength } = shapeAt(page, map.index!, at);
    parts.push(page.subarray(at - 5 - extraLength, at + dataLength));
  }
  return Buffer.concat([...parts, Buffer.from(map.directory!.origins.join())]);
}

/** The pages in which two tablespaces differ: in any byte, but for compressed index pages, which are compared inflated. */
export function differingPages(pathA: string, pathB: string): number[] {
  const [a, b] = [openTablespace(pathA), openTablespace(pathB)];
  const comparable = (space: typeof a, pageNo: number) => {
    const stored = pageNo < space.pageCount ? space.stored(pageNo) : Buffer.alloc(space.format.physicalSize);
    const { format } = space;
    if (isZippedIndexPage(stored, format)) return inflatedInUse(stored, format);
    // A compressed page has no trailer, but a recovering server writes an LSN there if the two sizes are the same.
    return format.zipped && format.physicalSize === format.pageSize ? stored.subarray(4, -8) : stored;
  };
  const pages = Array.from({ length: Math.max(a.pageCount, b.pageCount) }, (_, pageNo) => pageNo);
  const differing = pages.filter((pageNo) => !comparable(a, pageNo).equals(comparable(b, pageNo)));
  for (const { source } of [a, b]) source.close();
  return differing;
}
