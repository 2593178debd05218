/** What a run of bytes is for. Each role has one colour in every view. */
export type Role =
  | 'header' // page and structure headers, trailers
  | 'system' // infimum and supremum
  | 'record-header' // with the length list and the NULL bitmap
  | 'key'
  | 'hidden' // DB_ROW_ID, DB_TRX_ID, DB_ROLL_PTR
  | 'value'
  | 'pointer' // child page numbers, list nodes, off-page references
  | 'directory'
  | 'garbage' // removed records and what is left of them
  | 'free' // unused room; long runs fold
  | 'unknown';

/** Where a pointer leads. */
export interface Link {
  /** Absent: the page that holds the pointer. */
  page?: number;
  offset?: number;
  /** Absent: the file that holds the pointer. */
  spaceId?: number;
  /** In place of all three: a DB_ROLL_PTR in hex, which only the `undoLink` request can place. */
  rollPointer?: string;
  /** In place of all: a page's LSN, which leads to the page's records in the redo log. */
  lsn?: string;
}

/** What one value means, beyond what its field means. */
export interface Explanation {
  /** The value as people read it, where the plain one says too little: "+32 → 159", "FIL_NULL". */
  display?: string;
  /** A sentence about this value: "127 + 32 = 159, the record with c1 = 2." */
  detail?: string;
  link?: Link;
}

/** A named run of bytes or bits. The leaves of a page's fields cover each of its bytes. */
export interface Field extends Explanation {
  name: string;
  /** From the start of the page. */
  offset: number;
  length: number;
  /** In a bit field: its first bit, counted from the highest bit of the byte at `offset`. */
  bit?: number;
  bits?: number;
  /** Numbers are decimal strings; null is SQL's NULL. */
  value?: string | null;
  /** One plain sentence about the field. */
  meaning?: string;
  /** Absent: the parent's. */
  role?: Role;
  /** A few words for the margin of the row where the field starts. */
  label?: string;
  children?: Field[];
}

/** A parent that spans its children, which are in byte order. */
export function group(name: string, children: Field[], extra: Partial<Field> = {}): Field {
  const { offset } = children[0];
  let end = offset;
  for (const child of children) end = Math.max(end, child.offset + child.length);
  return { name, offset, length: end - offset, ...extra, children };
}

const ZEROS = Buffer.alloc(65536);

export function isZero(bytes: Buffer, start = 0, end = bytes.length): boolean {
  for (let at = start; at < end; at += ZEROS.length) {
    const length = Math.min(ZEROS.length, end - at);
    if (bytes.compare(ZEROS, 0, length, at, at + length) !== 0) return false;
  }
  return true;
}

/** Room that nothing uses; none if the range is empty. */
export function unused(page: Buffer, start: number, end: number, meaning: string, name = 'unused'): Field[] {
  if (end <= start) return [];
  const display = isZero(page, start, end) ? 'all zero' : 'stale bytes';
  return [{ name, offset: start, length: end - start, role: 'free', meaning, display }];
}

/** Bytes that we cannot explain, and why; none if the range is empty. */
export function unknown(start: number, end: number, reason: string): Field[] {
  return end > start ? [{ name: 'unknown', offset: start, length: end - start, role: 'unknown', meaning: reason }] : [];
}

/**
 * Puts fields in byte order and lets `fill` name each gap, so that the result covers `start` to
 * `end` exactly once. On a damaged page fields may overlap or stick out: those are left out.
 */
export function cover(
  fields: Field[],
  start: number,
  end: number,
  fill: (from: number, to: number) => Field[],
): Field[] {
  const covered: Field[] = [];
  let at = start;
  for (const field of fields.toSorted((a, b) => a.offset - b.offset)) {
    if (field.offset < at || field.offset + field.length > end) continue;
    if (field.offset > at) covered.push(...fill(at, field.offset));
    covered.push(field);
    at = field.offset + field.length;
  }
  if (at < end) covered.push(...fill(at, end));
  return covered;
}

export function* leaves(fields: Field[]): Generator<Field> {
  for (const field of fields) {
    if (field.children?.length) yield* leaves(field.children);
    else yield field;
  }
}
