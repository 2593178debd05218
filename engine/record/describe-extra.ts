/** The overlay of what precedes a record's header: lengths, end offsets, the NULL bitmap, the row version. */
import type { Field } from '../bytes/field';
import { counted, hex } from '../bytes/words';
import { compactHeader, InfoBit, infoBits, redundantHeader } from './header';
import type { IndexLayout } from './layout';
import { FieldState, redundantEntry, redundantOffsetList, type RecordOffsets } from './offsets';

const role = 'record-header';

function rowVersion(page: Buffer, offset: number): Field {
  const meaning =
    'How many instant ALTERs the table had had when this record was written, which says what columns it holds.';
  return { name: 'row_version', offset, length: 1, role, value: String(page[offset]), meaning };
}

function marker(page: Buffer, record: RecordOffsets): Field {
  const offset = record.origin + compactHeader.start - record.markerLength;
  if (infoBits(page, record.origin, true) & InfoBit.VERSIONED) return rowVersion(page, offset);
  const meaning = 'How many fields this record holds; columns added later take their default.';
  return {
    name: 'n_fields',
    offset,
    length: record.markerLength,
    role,
    value: String(record.shape.stored.length),
    meaning,
  };
}

function nullBitmap(page: Buffer, end: number, layout: IndexLayout, record: RecordOffsets): Field {
  const { stored, nullBytes: length } = record.shape;
  const nulls = stored.filter((i) => record.states[i] === FieldState.NULL).map((i) => layout.fields[i].name);
  return {
    name: 'NULL bitmap',
    offset: end - length,
    length,
    role,
    value: hex(page, end - length, end),
    display: nulls.length ? nulls.join(', ') : 'none',
    meaning: 'A bit for each nullable column, from the lowest bit of the last byte on; a NULL takes no other room.',
    detail: nulls.length ? `NULL here: ${nulls.join(', ')}.` : 'No column of this record is NULL.',
  };
}

export function describeCompactExtra(page: Buffer, layout: IndexLayout, record: RecordOffsets): Field[] {
  const { starts, ends, states, shape } = record;
  const fields: Field[] = record.markerLength ? [marker(page, record)] : [];
  let at = record.origin + compactHeader.start - record.markerLength;
  if (shape.nullBytes) fields.push(nullBitmap(page, at, layout, record));
  at -= shape.nullBytes;
  for (const i of shape.stored) {
    const { name, fixedLength, big } = layout.fields[i];
    if (fixedLength !== 0 || states[i] === FieldState.NULL) continue;
    const length = big && page[at - 1] & 0x80 ? 2 : 1;
    at -= length;
    const meaning = 'How many bytes this column takes in the record. The lengths are listed last column first.';
    const field: Field = {
      name: `${name} length`,
      offset: at,
      length,
      role,
      value: String(ends[i] - starts[i]),
      meaning,
    };
    if (states[i] === FieldState.EXTERNAL) field.detail = 'Bit 0x40 of the second byte says that the rest is off-page.';
    else if (length === 2) field.detail = 'From 128 on a length takes two bytes, marked by bit 0x80 of the second.';
    fields.push(field);
  }
  return fields.reverse();
}

/** `names` has one name for each field of the record. */
export function describeRedundantExtra(page: Buffer, origin: number, names: string[]): Field[] {
  const list = redundantOffsetList(page, origin);
  const meaning =
    'Where this field ends, counted from the origin. The top bit marks NULL; the list is last field first.';
  const fields = names.map((name, entry): Field => {
    const stateAndEnd = redundantEntry(page, list, entry);
    const end = stateAndEnd & 0xffff;
    const display = [undefined, `${end}, NULL`, `${end}, off-page`][stateAndEnd >> 16];
    const offset = list.end - (entry + 1) * list.width;
    const detail = `It ends ${counted(end, 'byte')} after the origin, at ${origin + end}.`;
    return { name: `${name} end`, offset, length: list.width, role, value: String(end), display, meaning, detail };
  });
  fields.reverse();
  if (list.end < origin + redundantHeader.start) fields.push(rowVersion(page, list.end));
  return fields;
}
