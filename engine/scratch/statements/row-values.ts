/** Computing the stored values of a row: from expressions that may read that row, and from defaults. */
import type { Change } from '../../query';
import type { Work } from '../../query/table';
import { columnWriter, type ColumnWriter } from '../../query/values/assignment';
import { loaderFor, type Loader } from '../../query/values/column-value';
import type { SqlType, Value } from '../../query/values/value';
import type { Column, Table } from '../../schema/table';
import { SqlError } from '../../sql/sql-error';
import type { RowUpdate } from '../rows/change';
import type { StoredRow } from '../rows/live-table';
import { storedDefault, storedMoment, storedZero } from './defaults';

const writersOf = new WeakMap<Table, ColumnWriter[]>();

/** A row for expressions to read, which decodes a stored value only when it is asked for. */
export function decodedRow({ columns }: Table, stored: (position: number) => Buffer | null | undefined): Value[] {
  const row: Value[] = [];
  columns.forEach(({ type }, position) => {
    let load: Loader | undefined;
    const get = (): Value => {
      const bytes = stored(position);
      return bytes ? (load ??= loaderFor(type))(bytes, 0, bytes.length) : null;
    };
    Object.defineProperty(row, position, { get });
  });
  return row;
}

export class RowValues {
  /** Counts from 1, for messages. */
  rowNumber = 0;
  private readonly writers: ColumnWriter[];
  private readonly defaults = new Map<number, Buffer | null>();

  /** With `lenient`, as under IGNORE, a value that does not fit becomes the nearest that does. */
  constructor(
    readonly table: Table,
    private readonly startTime: number,
    private readonly lenient: boolean,
  ) {
    this.writers = writersOf.get(table) ?? table.columns.map(columnWriter);
    writersOf.set(table, this.writers);
  }

  store(position: number, value: Value, type: SqlType): Buffer | null {
    const column = this.table.columns[position];
    if (value === null && column.type.name === 'timestamp' && !column.nullable) return this.now(column);
    return this.lenient
      ? this.storeNearest(position, value, type)
      : this.writers[position].store(value, type, this.rowNumber);
  }

  storeNearest(position: number, value: Value, type: SqlType): Buffer | null {
    return this.writers[position].storeNearest(value, type);
  }

  defaultOf(position: number): Buffer | null {
    let value = this.defaults.get(position);
    if (value !== undefined) return value;
    const column = this.table.columns[position];
    value = storedDefault(column, this.startTime);
    if (value === undefined && !this.lenient && !column.autoIncrement)
      throw new SqlError(1364, `Field '${column.name}' doesn't have a default value`);
    this.defaults.set(position, (value = value === undefined ? storedZero(column) : value));
    return value;
  }

  now(column: Column): Buffer | null {
    return storedMoment(column, this.startTime);
  }
}

/** A SET list. Each assignment sees those before it. */
export class Assignments {
  private readonly visible: Value[];
  private assigned: StoredRow = [];
  private row?: RowUpdate;

  /** `inserted` is the row that VALUES() reads. */
  constructor(
    private readonly values: RowValues,
    private readonly assignments: Change['assignments'],
    private readonly inserted?: Value[],
  ) {
    this.visible = decodedRow(values.table, (position) =>
      position in this.assigned ? this.assigned[position] : this.row?.oldValue(position),
    );
  }

  /** Returns whether the row has changed. */
  *applyTo(row: RowUpdate, skipsUnchanged = true): Work<boolean> {
    const { values } = this;
    const assigned: StoredRow = (this.assigned = []);
    this.row = row;
    for (const { position, value } of this.assignments) {
      assigned[position] = value
        ? values.store(position, yield* value.evaluate(this.visible, this.inserted), value.type)
        : values.defaultOf(position);
    }
    if (!row.isChangedBy(assigned)) {
      if (!skipsUnchanged) yield* row.apply(assigned);
      return false;
    }
    values.table.columns.forEach((column, position) => {
      if (column.onUpdate && !(position in assigned)) assigned[position] = values.now(column);
    });
    yield* row.apply(assigned);
    return true;
  }
}
