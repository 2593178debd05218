/** Finding fields by byte. A path runs from a top-level field down to the one meant. */
import type { Field, Role } from '../../engine/api/protocol';

/** Says what is selected without holding a field, so that it survives a reload and a change of the file. */
export interface Selection {
  /** The byte under the cursor. With nothing else given, its smallest field is meant. */
  offset: number;
  /** These pick one among the fields that hold the byte. */
  name?: string;
  length?: number;
  bit?: number;
  /** A pointer led here, so the largest field that starts here is meant. */
  pointedAt?: boolean;
  /** The other end of a run of bytes. */
  anchor?: number;
}

export interface ByteRange {
  start: number;
  end: number;
}

export const endOf = (field: Field): number => field.offset + field.length;

export const selectionOf = ({ offset, name, length, bit }: Field): Selection => ({ offset, name, length, bit });

/** The fields that hold a byte, or are empty and lie just there. Several bit fields may share a byte. */
export function fieldsAt(fields: Field[], offset: number): Field[] {
  let low = 0;
  for (let high = fields.length; low < high;) {
    const middle = (low + high) >> 1;
    if (endOf(fields[middle]) < offset) low = middle + 1;
    else high = middle;
  }
  const found: Field[] = [];
  for (; low < fields.length && fields[low].offset <= offset; low++) {
    if (endOf(fields[low]) > offset || fields[low].length === 0) found.push(fields[low]);
  }
  return found;
}

/** Down to the smallest field that holds a byte. Of bit fields that share it, the one with the most bits. */
export function pathAt(fields: Field[], offset: number): Field[] {
  const path: Field[] = [];
  for (let level: Field[] | undefined = fields; level; level = path.at(-1)?.children) {
    const holders = fieldsAt(level, offset).filter((field) => field.length > 0);
    if (holders.length === 0) break;
    path.push(holders.reduce((best, field) => ((field.bits ?? 0) > (best.bits ?? 0) ? field : best)));
  }
  return path;
}

function search(fields: Field[], offset: number, matches: (field: Field) => boolean): Field[] | undefined {
  // An empty field may lie at the very end of its parent.
  for (const field of new Set([...fieldsAt(fields, offset), ...fieldsAt(fields, offset - 1)])) {
    if (matches(field) && (offset < endOf(field) || offset === field.offset)) return [field];
    const rest = field.children && search(field.children, offset, matches);
    if (rest) return [field, ...rest];
  }
  return undefined;
}

export function resolve(fields: Field[], selection: Selection | undefined): Field[] {
  if (!selection) return [];
  const { offset, name, length, bit, pointedAt } = selection;
  const fits = (field: Field): boolean => (length ?? field.length) === field.length && (bit ?? field.bit) === field.bit;
  const named = name === undefined ? undefined : search(fields, offset, (field) => field.name === name && fits(field));
  if (named) return named;
  const path = pathAt(fields, offset);
  if (!pointedAt && length === undefined) return path;
  const outermost = path.findIndex(
    (field, depth) => field.offset === offset && fits(field) && (depth > 0 || !field.children),
  );
  return outermost < 0 ? path : path.slice(0, outermost + 1);
}

export function rangeOf(path: Field[], selection: Selection | undefined): ByteRange | undefined {
  if (selection?.anchor !== undefined) {
    return {
      start: Math.min(selection.anchor, selection.offset),
      end: Math.max(selection.anchor, selection.offset) + 1,
    };
  }
  const field = path.at(-1);
  return field && { start: field.offset, end: endOf(field) };
}

export const roleOf = (path: Field[]): Role => path.findLast((field) => field.role)?.role ?? 'value';

/** The path to the labelled structure that a field lies in, such as its record; empty if there is none. */
export function subjectOf(path: Field[]): Field[] {
  const depth = path.findLastIndex((field) => field.children && (field.label !== undefined || field.name === 'record'));
  return depth < 1 ? [] : path.slice(0, depth + 1);
}

/** A byte's link: its field's, or that of a pointer that the field is a part of. */
export const linkOf = (path: Field[]): Field['link'] =>
  path.at(-1)?.link ?? (path.at(-2)?.role === 'pointer' ? path.at(-2)?.link : undefined);
