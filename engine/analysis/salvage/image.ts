/** Finds the pages of tablespaces in a raw image, at any multiple of 512 bytes, and puts each tablespace together again. */
import type { Job } from '../../bytes/job';
import { readRange, type ByteSource } from '../../bytes/source';
import { fileHeader } from '../../page/file-header';
import { fspHeader } from '../../page/fsp-header';
import { formatByInodes } from '../../page/inode';
import { PageType } from '../../page/page-type';
import { lookalikesOf, parseSpaceFlags, possibleFormats, type SpaceFormat } from '../../page/space-format';
import { checkStoredPage } from '../../page/transform';
import { Tablespace } from '../../space/tablespace';

const SECTOR = 512;
const WINDOW = 4 * 2 ** 20;
const LARGEST_PAGE = 65536;
/** Far beyond this, a page number is noise; it bounds what a walk over the tablespace can cost. */
const HIGHEST_PAGE = 2 ** 28;
const TYPES = new Set<number>(Object.values(PageType).filter((type) => type !== PageType.ALLOCATED));
/** Checking a compressed page is costly, so one of a new tablespace is looked for only under these types. */
const TELLING_TYPES = new Set<number>([PageType.FSP_HDR, PageType.INODE, PageType.INDEX, PageType.SDI]);

interface FoundSpace {
  spaceId: number;
  format: SpaceFormat;
  /** Where the newest copy of each page lies. */
  pages: Map<number, { position: number; lsn: bigint }>;
}

/** A tablespace whose missing pages read as zeros. */
export interface RebuiltSpace {
  space: Tablespace;
  pageNos: number[];
}

class ImageScan {
  readonly spaces = new Map<string, FoundSpace>();
  private readonly known = new Map<number, SpaceFormat>();
  private readonly formats = possibleFormats();

  /** Notes the page that starts here, if one does, and returns how far on the next can start. */
  look(bytes: Buffer, position: number): number {
    const type = fileHeader.type.read(bytes);
    const spaceId = fileHeader.spaceId.read(bytes);
    const stated =
      type === PageType.FSP_HDR && bytes.length >= fspHeader.end
        ? parseSpaceFlags(fspHeader.flags.read(bytes))
        : undefined;
    const guesses = this.formats.filter(({ zipped }) => !zipped || TELLING_TYPES.has(type));
    const format = [stated, this.known.get(spaceId), ...guesses].find((each) => {
      if (!each || each.physicalSize > bytes.length) return false;
      const { state, algorithm } = checkStoredPage(bytes.subarray(0, each.physicalSize), each);
      return state === 'valid' && !(each.zipped && algorithm === 'none' && guesses.includes(each));
    });
    const pageNo = fileHeader.pageNo.read(bytes);
    if (!format || pageNo > HIGHEST_PAGE) return SECTOR;

    const key = `${spaceId} ${format.physicalSize} ${format.zipped} ${format.fullCrc32}`;
    const space = this.spaces.get(key) ?? { spaceId, format, pages: new Map() };
    if (type === PageType.INODE && !space.pages.has(0)) {
      space.format = { ...formatByInodes(bytes, lookalikesOf(format)), hasSdi: space.format.hasSdi };
    }
    space.format =
      format === stated ? stated : { ...space.format, hasSdi: space.format.hasSdi || type === PageType.SDI };
    this.spaces.set(key, space);
    this.known.set(spaceId, space.format);
    const lsn = fileHeader.lsn.read(bytes);
    if (lsn > (space.pages.get(pageNo)?.lsn ?? -1n)) space.pages.set(pageNo, { position, lsn });
    return format.physicalSize;
  }
}

function rebuild(image: ByteSource, { spaceId, format, pages }: FoundSpace): RebuiltSpace {
  const size = format.physicalSize;
  const pageNos = [...pages.keys()].sort((a, b) => a - b);
  const source: ByteSource = {
    size: (pageNos[pageNos.length - 1] + 1) * size,
    readInto(target, position) {
      const length = Math.max(0, Math.min(target.length, source.size - position));
      for (let at = 0; at < length;) {
        const within = (position + at) % size;
        const piece = target.subarray(at, Math.min(length, at + size - within));
        const page = pages.get(Math.floor((position + at) / size));
        if (page) image.readInto(piece, page.position + within);
        else piece.fill(0);
        at += piece.length;
      }
      return length;
    },
    close: () => undefined,
  };
  return {
    space: new Tablespace(source, { layout: 'tablespace', format, spaceId, hasPageZero: pages.has(0) }),
    pageNos,
  };
}

export function* tablespacesInImage(image: ByteSource): Job<RebuiltSpace[]> {
  const scan = new ImageScan();
  for (let start = 0; start < image.size;) {
    const window = readRange(image, start, WINDOW + LARGEST_PAGE);
    let at = 0;
    while (at < WINDOW && at + fileHeader.end <= window.length) {
      at += TYPES.has(fileHeader.type.read(window, at)) ? scan.look(window.subarray(at), start + at) : SECTOR;
    }
    start += Math.max(at, SECTOR);
    yield { done: start, total: image.size, phase: 'Looking for pages' };
  }
  return [...scan.spaces.values()].map((found) => rebuild(image, found));
}
