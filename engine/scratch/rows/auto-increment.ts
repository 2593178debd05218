/** AUTO_INCREMENT under innodb_autoinc_lock_mode = 1. As in MySQL 5.7, the counter lives only in memory. */
import { codecFor } from '../../record/codec';
import type { Column } from '../../schema/table';
import type { LiveTable } from './live-table';

export const autoColumnOf = ({ table }: LiveTable): Column | undefined =>
  table.columns.find(({ autoIncrement }) => autoIncrement);

/** A FLOAT's fraction does not count. */
export function wholeNumberOf({ type }: Column, stored: Buffer): bigint {
  const text = codecFor(type).text(stored, 0, stored.length);
  return /^-?\d+$/.test(text) ? BigInt(text) : BigInt(Math.round(Number(text)));
}

export class AutoCounter {
  constructor(public next: bigint) {}

  /** One above the highest live value, read with no regard for read views. */
  static of(table: LiveTable, column: Column): AutoCounter {
    const cursor = table.trees.find(({ layout }) => layout.fields[0].column === column)?.search([]);
    while (cursor && (!cursor.onRecord || cursor.deleted) && cursor.previous());
    const highest = cursor?.onRecord ? cursor.key()[0] : null;
    const counter = new AutoCounter(1n);
    if (highest) counter.pass(wholeNumberOf(column, highest));
    return counter;
  }

  /** A row has been given this value. */
  pass(value: bigint): void {
    if (value >= this.next) this.next = value + 1n;
  }
}

const LARGEST_BATCH = 65535;

/** The values of one statement. They are reserved in batches, and what it leaves unused is lost. */
export class AutoValues {
  /** The first that was generated, for LAST_INSERT_ID. */
  first?: bigint;
  private next = 0n;
  private end = 0n;
  private batches = 0;
  private rowsLeft = 0;
  private latest?: bigint;

  /** Where `rowCount` is not known, each batch is twice the one before. */
  constructor(
    private readonly counter: AutoCounter,
    private readonly rowCount?: number,
  ) {}

  generate(): bigint {
    if (this.next >= this.end) this.reserve();
    return (this.latest = this.next++);
  }

  /** The row brings its own value. */
  given(value: bigint): bigint {
    this.latest = undefined;
    if (this.batches > 0 && value >= this.next) this.next = value + 1n;
    return value;
  }

  /** A value that went into no row is used for the next. */
  rowEnded(value: bigint, inserted: boolean): void {
    if (this.rowsLeft > 0) this.rowsLeft--;
    if (inserted) this.counter.pass(value);
    if (inserted) this.first ??= this.latest;
    else this.next = this.latest ?? this.next;
  }

  private reserve(): void {
    const wanted = (this.batches === 0 && this.rowCount) || Math.min(LARGEST_BATCH, 2 ** this.batches);
    this.rowsLeft ||= wanted;
    this.batches++;
    if (this.next < this.counter.next) this.next = this.counter.next;
    this.counter.next = this.end = this.next + BigInt(this.rowsLeft);
  }
}
