/** The checked steps from which the walks of all four formats are made. */
import { DamageError } from '../../bytes/errors';
import { FIL_NULL, listNodeStruct, type Address } from '../../bytes/pointers';
import { counted } from '../../bytes/words';
import { fileHeader } from '../../page/file-header';
import { pageTypeName, type PageTypeName } from '../../page/page-type';
import type { PageReader } from '../page-reader';

/** A run of bytes on one page, compressed or not. */
export interface Part {
  page: number;
  offset: number;
  type: PageTypeName;
  bytes: Buffer;
  /** The index entry that lists it. */
  entry?: Address;
}

export interface TypedPage {
  pageNo: number;
  type: PageTypeName;
  bytes: Buffer;
}

export function broken(page: number, what: string, offset?: number): DamageError {
  return new DamageError(`The off-page value is broken at page ${page}: ${what}.`, {
    page,
    offset,
    code: 'off-page-chain',
  });
}

export const typeOf = (pages: PageReader, page: Buffer): PageTypeName | undefined =>
  pageTypeName(fileHeader.type.read(page), pages.format.vendor);

export function pageOfType(pages: PageReader, pageNo: number, types: PageTypeName[]): TypedPage {
  const bytes = pages.page(pageNo);
  const type = typeOf(pages, bytes);
  if (type && types.includes(type)) return { pageNo, type, bytes };
  const found = type ?? fileHeader.type.read(bytes);
  throw broken(pageNo, `its type is ${found} instead of ${types.join(' or ')}`, fileHeader.type.offset);
}

/** The `length` bytes at `offset`, which must end by `limit`. */
export function partOf({ pageNo, type, bytes }: TypedPage, offset: number, length: number, limit: number): Part {
  if (offset + length > limit) {
    throw broken(pageNo, `it is said to hold ${counted(length, 'byte')}, but has room for ${limit - offset}`);
  }
  return { page: pageNo, offset, type, bytes: bytes.subarray(offset, offset + length) };
}

/** Returns a function that refuses a place that it has been given before. */
export function loopGuard(): (page: number, offset?: number) => void {
  const seen = new Set<number>();
  return (page, offset) => {
    const place = page * 65536 + (offset ?? 0);
    if (seen.has(place)) throw broken(page, 'the chain has been here before', offset);
    seen.add(place);
  };
}

/** The pages from `first` on, along FIL_PAGE_NEXT. */
export function* linkedPages(pages: PageReader, first: number, types: PageTypeName[]): Generator<TypedPage> {
  const visit = loopGuard();
  for (let pageNo = first; pageNo !== FIL_NULL;) {
    visit(pageNo);
    const page = pageOfType(pages, pageNo, types);
    yield page;
    pageNo = fileHeader.next.read(page.bytes);
  }
}

/** A kind of entry that opens with a list node, and the types of page on which it lies. */
export interface EntryKind<Values> {
  layout: { byteLength: number; readAll(bytes: Buffer, base: number): Values };
  types: PageTypeName[];
}

export type Listed<Values> = Values & { at: Address };

/** The entries from `first` on. Lists that must not share an entry share `visit`. */
export function* listed<Values>(
  pages: PageReader,
  { layout, types }: EntryKind<Values>,
  first: Address,
  visit = loopGuard(),
): Generator<Listed<Values>> {
  let page: TypedPage | undefined;
  for (let at = first; at.page !== FIL_NULL; at = listNodeStruct.next.read(page.bytes, at.offset)) {
    visit(at.page, at.offset);
    if (page?.pageNo !== at.page) page = pageOfType(pages, at.page, types);
    if (at.offset < fileHeader.end || at.offset + layout.byteLength > page.bytes.length) {
      throw broken(at.page, `no entry can start at byte ${at.offset}`);
    }
    yield { ...layout.readAll(page.bytes, at.offset), at };
  }
}
