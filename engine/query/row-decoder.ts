import type { IndexLayout } from '../record/layout';
import type { RowReader } from '../space/row';
import { loaderFor, type Loader } from './values/column-value';
import type { Value } from './values/value';

/** Where a decoder finds the fields of a record. A RowReader is one. */
export type FieldSource = Pick<RowReader, 'select' | 'bytes' | 'start' | 'end'>;

export type RowDecoder = (record: FieldSource) => Value[];

interface WholeColumn {
  field: number;
  position: number;
  load: Loader;
}

const wholeColumns = new WeakMap<IndexLayout, WholeColumn[]>();

function wholeColumnsOf(layout: IndexLayout): WholeColumn[] {
  let found = wholeColumns.get(layout);
  if (!found) {
    found = layout.fields.flatMap(({ column, prefix }, field) =>
      column && !prefix
        ? [{ field, position: layout.table.columns.indexOf(column), load: loaderFor(column.type) }]
        : [],
    );
    wholeColumns.set(layout, found);
  }
  return found;
}

/** Reads those of `columns` that the index holds whole into a new row, by their positions in the table. */
export function rowDecoder(layout: IndexLayout, columns: readonly number[]): RowDecoder {
  const wanted = wholeColumnsOf(layout).filter(({ position }) => columns.includes(position));
  const empty: Value[] = layout.table.columns.map(() => null);
  return (record) => {
    const values = empty.slice();
    for (const { field, position, load } of wanted) {
      if (record.select(field)) values[position] = load(record.bytes, record.start, record.end);
    }
    return values;
  };
}
