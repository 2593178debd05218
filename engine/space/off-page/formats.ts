/** How each of the four formats finds a value's bytes, and the pages that it owns. */
import { FIL_NULL, type Address, type ListBase } from '../../bytes/pointers';
import { counted } from '../../bytes/words';
import { fileHeader } from '../../page/file-header';
import { fragmentEnd } from '../../page/lob/fragment-page';
import * as lob from '../../page/lob/layout';
import type { PageTypeName } from '../../page/page-type';
import type { ExternalReference } from '../../record/external-reference';
import type { PageReader } from '../page-reader';
import { broken, linkedPages, listed, loopGuard, pageOfType, partOf, typeOf } from './walk';
import type { EntryKind, Listed, Part, TypedPage } from './walk';

/** A stretch of the value. */
export interface Chunk {
  /** Its bytes in the value. */
  length: number;
  /** They are the chunk itself or, if `isCompressed`, its zlib stream. Pages are read as they are asked for. */
  parts: Iterable<Part>;
  isCompressed: boolean;
}

export interface StoredValue {
  format: 'BLOB' | 'ZBLOB' | 'LOB' | 'ZLOB';
  /** The version that the reference names, in order. */
  chunks(): Iterable<Chunk>;
  /** The pages of every version and of the index, perhaps with repeats. */
  ownedPages(): Iterable<number>;
}

const plainChunk = (part: Part): Chunk => ({ length: part.bytes.length, parts: [part], isCompressed: false });

function* blobParts(pages: PageReader, first: number): Generator<Part> {
  // Before 5.1 a BLOB page kept whatever type its memory held, and only REDUNDANT and COMPACT are that old.
  const mayLackType = !pages.format.atomicBlobs && !pages.format.fullCrc32;
  const visit = loopGuard();
  for (let pageNo = first; pageNo !== FIL_NULL;) {
    visit(pageNo);
    const page: TypedPage = mayLackType
      ? { pageNo, type: 'BLOB', bytes: pages.page(pageNo) }
      : pageOfType(pages, pageNo, ['BLOB', 'SDI_BLOB']);
    const { length, next } = lob.blobHeader.readAll(page.bytes);
    if (length === 0) throw broken(pageNo, 'it holds no part of a value', lob.blobHeader.length.offset);
    yield partOf(page, lob.blobHeader.end, length, lob.bodyEnd(page.bytes));
    pageNo = next;
  }
}

function blob(pages: PageReader, { page }: ExternalReference): StoredValue {
  return {
    format: 'BLOB',
    *chunks() {
      for (const part of blobParts(pages, page)) yield plainChunk(part);
    },
    *ownedPages() {
      for (const part of blobParts(pages, page)) yield part.page;
    },
  };
}

function zblob(pages: PageReader, { page: first, length }: ExternalReference): StoredValue {
  const chain = (): Iterable<TypedPage> => linkedPages(pages, first, ['ZBLOB', 'ZBLOB2', 'SDI_ZBLOB']);
  function* parts(): Generator<Part> {
    for (const page of chain()) yield partOf(page, fileHeader.end, page.bytes.length - fileHeader.end, Infinity);
  }
  return {
    format: 'ZBLOB',
    chunks: () => [{ length, parts: parts(), isCompressed: true }],
    ownedPages: () => numbersOf(chain()),
  };
}

function* numbersOf(chain: Iterable<TypedPage>): Generator<number> {
  for (const { pageNo } of chain) yield pageNo;
}

interface Versioned {
  page: number;
  lobVersion: number;
  versions: ListBase;
}

/** For each part of the value, its entries from the newest to the oldest. */
function* versionsOfParts<Entry extends Versioned>(
  pages: PageReader,
  kind: EntryKind<Entry>,
  first: Address,
): Generator<Iterable<Listed<Entry>>> {
  const visit = loopGuard();
  function* versionsOf(newest: Listed<Entry>): Generator<Listed<Entry>> {
    yield newest;
    yield* listed(pages, kind, newest.versions.first, visit);
  }
  for (const newest of listed(pages, kind, first, visit)) yield versionsOf(newest);
}

/** The newest entry of each part that is not newer than `version`; as in the server, the very newest if all are. */
function* entriesOfVersion<Entry extends Versioned>(
  parts: Iterable<Iterable<Entry>>,
  version: number,
): Generator<Entry> {
  for (const versions of parts) {
    let chosen: Entry | undefined;
    for (const entry of versions) {
      if (!chosen || entry.lobVersion <= version) chosen = entry;
      if (entry.lobVersion <= version) break;
    }
    if (chosen && chosen.page !== FIL_NULL) yield chosen;
  }
}

function* allEntries<Entry extends Versioned>(parts: Iterable<Iterable<Entry>>): Generator<Entry> {
  for (const versions of parts) for (const entry of versions) if (entry.page !== FIL_NULL) yield entry;
}

const dataOf = (page: TypedPage): Part =>
  partOf(page, lob.dataHeader.end, lob.dataHeader.length.read(page.bytes), lob.bodyEnd(page.bytes));

function indexedLob(pages: PageReader, reference: ExternalReference, first: TypedPage): StoredValue {
  const header = lob.lobFirstHeader.readAll(first.bytes);
  const types: PageTypeName[] = ['LOB_FIRST', 'LOB_INDEX'];
  const parts = (): Iterable<Iterable<Listed<Versioned>>> =>
    versionsOfParts(pages, { layout: lob.lobEntry, types }, header.entries.first);
  return {
    format: 'LOB',
    *chunks() {
      const visit = loopGuard();
      for (const { page, at } of entriesOfVersion(parts(), reference.offsetOrVersion)) {
        visit(page);
        const part =
          page === first.pageNo
            ? partOf(first, lob.LOB_FIRST_DATA, header.length, lob.bodyEnd(first.bytes))
            : dataOf(pageOfType(pages, page, ['LOB_DATA']));
        yield plainChunk({ ...part, entry: at });
      }
    },
    *ownedPages() {
      yield* numbersOf(linkedPages(pages, first.pageNo, types));
      for (const { page } of allEntries(parts())) yield page;
    },
  };
}

type ZlobEntry = Listed<ReturnType<typeof lob.zlobEntry.readAll>>;

/** The server cuts a compressed value into chunks of at most this size. */
const ZLOB_CHUNK = 128 * 1024;

function fragmentOf(page: TypedPage, id: number): Part {
  const { bytes } = page;
  const countAt = lob.fragmentCountAt(bytes);
  const slotAt = lob.fragmentSlotAt(bytes, id);
  const hasSlot = id < lob.fragmentCount.read(bytes, countAt) && slotAt >= lob.fragmentPageHeader.end;
  const at = hasSlot ? lob.fragmentSlot.read(bytes, slotAt) : 0;
  const end = fragmentEnd(bytes, at, countAt);
  if (end === undefined) throw broken(page.pageNo, `it has no fragment ${id}`);
  const start = at + lob.fragmentHeader.byteLength;
  return partOf(page, start, end - start, countAt);
}

function streamPartOf(page: TypedPage, { fragmentId }: ZlobEntry): Part {
  if (page.type === 'ZLOB_FRAG') return fragmentOf(page, fragmentId);
  if (page.type === 'ZLOB_DATA') return dataOf(page);
  const { bytes } = page;
  return partOf(page, lob.zlobFirstAreas(bytes).data, lob.zlobFirstHeader.length.read(bytes), lob.bodyEnd(bytes));
}

/** The length ends a stream, since FIL_PAGE_NEXT of its last page may serve another list. */
function* streamOf(pages: PageReader, entry: ZlobEntry): Generator<Part> {
  let length = 0;
  for (const page of linkedPages(pages, entry.page, ['ZLOB_FIRST', 'ZLOB_DATA', 'ZLOB_FRAG'])) {
    const part = streamPartOf(page, entry);
    yield { ...part, entry: entry.at };
    length += part.bytes.length;
    if (length >= entry.compressedLength || page.type === 'ZLOB_FRAG') break;
  }
  if (length === entry.compressedLength) return;
  const what = `an entry promises a stream of ${counted(entry.compressedLength, 'byte')}, but its pages hold ${length}`;
  throw broken(entry.at.page, what, entry.at.offset);
}

function indexedZlob(pages: PageReader, reference: ExternalReference, first: TypedPage): StoredValue {
  const header = lob.zlobFirstHeader.readAll(first.bytes);
  const parts = (): Iterable<Iterable<ZlobEntry>> =>
    versionsOfParts(pages, { layout: lob.zlobEntry, types: ['ZLOB_FIRST', 'ZLOB_INDEX'] }, header.entries.first);
  return {
    format: 'ZLOB',
    *chunks() {
      for (const entry of entriesOfVersion(parts(), reference.offsetOrVersion)) {
        const { length, at } = entry;
        if (length > ZLOB_CHUNK) throw broken(at.page, `a chunk is said to have ${counted(length, 'byte')}`, at.offset);
        if (length > 0) yield { length, parts: streamOf(pages, entry), isCompressed: true };
      }
    },
    *ownedPages() {
      yield first.pageNo;
      yield* numbersOf(linkedPages(pages, header.indexPage, ['ZLOB_INDEX']));
      yield* numbersOf(linkedPages(pages, header.fragmentEntryPage, ['ZLOB_FRAG_ENTRY']));
      const types: PageTypeName[] = ['ZLOB_FIRST', 'ZLOB_FRAG_ENTRY'];
      for (const { page } of listed(pages, { layout: lob.fragmentEntry, types }, header.fragmentEntries.first)) {
        if (page !== FIL_NULL) yield page;
      }
      for (const entry of allEntries(parts())) for (const { page } of streamOf(pages, entry)) yield page;
    },
  };
}

/** The type of the first page tells the format: one file may hold old and new values. */
export function storedValue(pages: PageReader, reference: ExternalReference): StoredValue {
  const pageNo = reference.page;
  if (pages.format.zipped) {
    const first = pageOfType(pages, pageNo, ['ZBLOB', 'SDI_ZBLOB', 'ZLOB_FIRST']);
    return first.type === 'ZLOB_FIRST' ? indexedZlob(pages, reference, first) : zblob(pages, reference);
  }
  const bytes = pages.page(pageNo);
  const type = typeOf(pages, bytes);
  return type === 'LOB_FIRST' ? indexedLob(pages, reference, { pageNo, type, bytes }) : blob(pages, reference);
}
