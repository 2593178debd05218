import type { Tablespace } from './tablespace';

const CHUNK_BYTES = 2 ** 20;

export interface Chunk {
  firstPage: number;
  /** As on disk. The buffers are reused for the next chunk. */
  pages: Buffer[];
}

/** A file's pages in order, read a megabyte at a time. A chunk of which no page is `wanted` is not read. */
export function* sweep(
  { source, format, pageCount }: Tablespace,
  wanted?: (pageNo: number) => boolean,
): Generator<Chunk> {
  const size = format.physicalSize;
  const buffer = Buffer.allocUnsafeSlow(CHUNK_BYTES);
  const views = Array.from({ length: CHUNK_BYTES / size }, (_, nth) => buffer.subarray(nth * size, (nth + 1) * size));
  for (let firstPage = 0; firstPage < pageCount; firstPage += views.length) {
    const pages = views.slice(0, pageCount - firstPage);
    if (wanted && !pages.some((_, nth) => wanted(firstPage + nth))) continue;
    const read = source.readInto(buffer.subarray(0, pages.length * size), firstPage * size);
    yield { firstPage, pages: pages.slice(0, Math.floor(read / size)) };
  }
}
