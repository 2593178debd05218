/** Changes within one record that move nothing. */
import { MARKS } from '../../record/build';
import type { RecordFormat } from '../../record/format';
import { InfoBit, redundantHeader } from '../../record/header';
import { FieldState, redundantEntry, redundantOffsetList } from '../../record/offsets';
import { isCompact } from '../index/page-header';
import { brokenPage, infoOffset, offsetsFor } from './records';

export interface FieldUpdate {
  /** In the format's fields. */
  position: number;
  value: Buffer | null;
  /** The value ends in an external reference. */
  external?: boolean;
}

function setMarks(page: Buffer, origin: number, mask: number, marks: number): void {
  const at = infoOffset(page, origin);
  page[at] = (page[at] & ~mask) | (marks & mask);
}

export function setDeleteMark(page: Buffer, origin: number, deleted: boolean): void {
  setMarks(page, origin, InfoBit.DELETED, deleted ? InfoBit.DELETED : 0);
}

export function setMinimumMark(page: Buffer, origin: number): void {
  setMarks(page, origin, InfoBit.MINIMUM, InfoBit.MINIMUM);
}

const wrongSize = (origin: number, position: number): Error =>
  brokenPage(`the new value of field ${position} is not of the size of the old`, origin);

function writeCompactField(page: Buffer, format: RecordFormat, origin: number, update: FieldUpdate): void {
  const { position, value } = update;
  const { states, starts, ends } = offsetsFor(format).locate(page, origin, true);
  // A record that predates an instantly added column is only ever given that column's default in place.
  if (states[position] === FieldState.ABSENT) return;
  const length = states[position] === FieldState.NULL ? undefined : ends[position] - starts[position];
  if (length !== value?.length) throw wrongSize(origin, position);
  if (value) page.set(value, starts[position]);
}

/** Here a NULL keeps its room, so a field can become one, or cease to be one, in place. */
function writeRedundantField(page: Buffer, format: RecordFormat, origin: number, update: FieldUpdate): void {
  const { position, value } = update;
  const list = redundantOffsetList(page, origin);
  const versioned = page[infoOffset(page, origin)] & InfoBit.VERSIONED;
  const nth = versioned ? offsetsFor(format).shapes.ofVersion(page[list.end]).stored.indexOf(position) : position;
  if (nth < 0 || nth >= redundantHeader.fieldCount.read(page, origin)) return;
  const start = origin + (nth === 0 ? 0 : redundantEntry(page, list, nth - 1) & 0xffff);
  const end = origin + (redundantEntry(page, list, nth) & 0xffff);
  if (end > page.length || end - start !== (value?.length ?? Math.max(0, end - start)))
    throw wrongSize(origin, position);
  const flagAt = list.end - (nth + 1) * list.width;
  page[flagAt] = (page[flagAt] & 0x7f) | (value ? 0 : 0x80);
  if (value) page.set(value, start);
  else page.fill(0, start, end);
}

/** Overwrites a field of a leaf record with a value that takes the same room. */
export function writeField(page: Buffer, format: RecordFormat, origin: number, update: FieldUpdate): void {
  (isCompact(page) ? writeCompactField : writeRedundantField)(page, format, origin, update);
}

/** Sets the delete and minimum marks as in `infoBits`, and overwrites fields. The record keeps its shape. */
export function updateInPlace(
  page: Buffer,
  format: RecordFormat,
  origin: number,
  infoBits: number,
  updates: readonly FieldUpdate[],
): void {
  setMarks(page, origin, MARKS, infoBits);
  for (const update of updates) writeField(page, format, origin, update);
}
