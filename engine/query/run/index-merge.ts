/** Index merge: streams of clustered keys are intersected or united, and only then are the rows read. */
import { compareKeys, type Key } from '../../record/key';
import { clusteredKey } from '../plan/keys';
import type { IndexMerge, RangeScan } from '../plan/plan';
import { isRow, type KeyRange, type TableRow, type Work } from '../table';
import type { Reader, TableRows } from './access';

type RowOrder = (a: Key, b: Key) => number;

function* nextRow(stream: TableRows): Work<TableRow | undefined> {
  for (let step = stream.next(); !step.done; step = stream.next()) {
    if (isRow(step.value)) return step.value;
    yield step.value;
  }
  return undefined;
}

/** Walks streams that are all in order. With `all`, gives the keys that every one has; otherwise those that any has. */
function* zipped(streams: TableRows[], order: RowOrder, all: boolean): TableRows {
  try {
    const heads: (TableRow | undefined)[] = [];
    for (const stream of streams) heads.push(yield* nextRow(stream));
    for (;;) {
      const live = heads.filter((head) => head !== undefined);
      if (live.length < (all ? streams.length : 1)) return;
      const least = live.reduce((a, b) => (order(b.key!, a.key!) < 0 ? b : a));
      const equal = live.filter((head) => order(head.key!, least.key!) === 0);
      if (!all || equal.length === streams.length) {
        yield {
          key: least.key,
          values: least.values.map(
            (_, place) => equal.find(({ values }) => values[place] !== null)?.values[place] ?? null,
          ),
        };
      }
      for (const [place, head] of heads.entries())
        if (equal.includes(head!)) heads[place] = yield* nextRow(streams[place]);
    }
  } finally {
    for (const stream of streams) stream.return();
  }
}

function* sortedOnce(streams: TableRows[], order: RowOrder, reader: Reader): TableRows {
  const rows: TableRow[] = [];
  const memory = reader.execution.reserve('sort');
  try {
    for (const stream of streams) {
      for (const step of stream) {
        if (!isRow(step)) yield step;
        else memory.hold(rows[rows.push(step) - 1].values);
      }
    }
    rows.sort((a, b) => order(a.key!, b.key!));
    yield* rows.filter((row, place) => place === 0 || order(rows[place - 1].key!, row.key!) !== 0);
  } finally {
    memory.release();
  }
}

function isWithin(key: Key, { low, high }: KeyRange, order: RowOrder): boolean {
  const isAbove = !low || order(low.key, key) < Number(low.inclusive);
  return isAbove && (!high || order(high.key, key) > -Number(high.inclusive));
}

function* keysOf(reader: Reader, scan: RangeScan | IndexMerge, order: RowOrder): TableRows {
  if (scan.method === 'range') {
    const columns = reader.step.columns.filter((position) => scan.key.holds.has(position));
    const changes = { columns, indexOnly: !scan.key.clustered, withKey: true, semiConsistent: undefined };
    for (const range of scan.ranges) yield* reader.scan(scan.key, range, changes);
    return;
  }
  const filter =
    scan.method === 'intersect'
      ? scan.scans.find((inner) => inner.method === 'range' && inner.key.clustered)
      : undefined;
  const streams = scan.scans.filter((inner) => inner !== filter).map((inner) => keysOf(reader, inner, order));
  if (scan.method === 'sort_union') return yield* sortedOnce(streams, order, reader);
  for (const step of zipped(streams, order, scan.method === 'intersect')) {
    if (!filter || !isRow(step) || (filter as RangeScan).ranges.some((range) => isWithin(step.key!, range, order)))
      yield step;
  }
}

export function* mergedRows(reader: Reader, merge: IndexMerge): TableRows {
  const clustered = clusteredKey(reader.step.source.table!.table);
  for (const step of keysOf(reader, merge, (a, b) => Math.sign(compareKeys(clustered.layout, a, b)))) {
    if (!isRow(step) || merge.covering) {
      yield step;
      continue;
    }
    const bound = { key: step.key!, inclusive: true };
    reader.step.meter.lookUp();
    yield* reader.scan(clustered, { low: bound, high: bound, equality: true });
  }
}
