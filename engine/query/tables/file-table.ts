/** A table read straight from its trees, with no transactions: every record that is not delete-marked is a row. */
import { DamageError } from '../../bytes/errors';
import type { Report } from '../../bytes/finding';
import { compareKey, copyOfKey, keyOf, keyPrefix, unorderedField, type Key } from '../../record/key';
import type { Index, Table } from '../../schema/table';
import type { BTree, Position } from '../../space/btree';
import { recordsFrom } from '../../space/cursor';
import { RowReader } from '../../space/row';
import { rowDecoder, type RowDecoder } from '../row-decoder';
import { pathTo, rowsInRange } from '../statistics/dive';
import { sampleStatistics } from '../statistics/sampling';
import type { KeyRange, Pause, QueryTable, Scan, ScanObserver, ScanRequest, TableRow, TableStatistics } from '../table';

/** A query over part of the rows would give a wrong answer, so damage ends it. */
const stopAtDamage: Report = ({ message, page, offset, code }) => {
  throw new DamageError(message, { page, offset, code });
};

/** Remembers which leaves have been found sound, since a join comes back to them for every row. */
function withCheckedLeaves(tree: BTree): BTree {
  const checked = new Map<number, number[]>();
  const records: BTree['records'] = (page, report) => {
    if (checked.size >= 1024) checked.clear();
    if (!checked.has(page.pageNo)) checked.set(page.pageNo, tree.records(page, report));
    return checked.get(page.pageNo)!.slice();
  };
  const node: BTree['node'] = (pageNo, level) => tree.node(pageNo, level, stopAtDamage);
  return Object.assign(Object.create(tree) as BTree, { records, node });
}

export class FileTable implements QueryTable {
  readonly table: Table;
  private readonly trees: BTree[];
  private readonly decoders = new WeakMap<readonly number[], Map<BTree, RowDecoder>>();
  private readonly readers = new Map<BTree, RowReader>();
  private sampled?: TableStatistics;

  /** The clustered index's tree comes first. */
  constructor(
    readonly file: string,
    trees: BTree[],
    readonly database?: string,
  ) {
    this.trees = trees.filter(({ layout }) => layout.index.kind !== 'spatial').map(withCheckedLeaves);
    this.table = trees[0].layout.table;
  }

  statistics(): TableStatistics {
    // With no known order of the clustered key, a secondary record cannot be followed to its row.
    return (this.sampled ??= sampleStatistics(
      unorderedField(this.trees[0].layout) ? this.trees.slice(0, 1) : this.trees,
    ));
  }

  rowsInRange(index: Index, range: KeyRange): number {
    return rowsInRange(this.treeOf(index), range, this.statistics().rows);
  }

  scan(request: ScanRequest): Scan {
    return { rows: this.rows(this.treeOf(request.index), request) };
  }

  private treeOf(index: Index): BTree {
    return this.trees.find(({ layout }) => layout.index.name === index.name)!;
  }

  private decode(tree: BTree, { page, origin }: Position, columns: readonly number[]): TableRow {
    if (!this.readers.has(tree)) this.readers.set(tree, new RowReader(tree.pages, tree.layout));
    if (!this.decoders.has(columns)) this.decoders.set(columns, new Map());
    const decoders = this.decoders.get(columns)!;
    if (!decoders.has(tree)) decoders.set(tree, rowDecoder(tree.layout, columns));
    return { values: decoders.get(tree)!(this.readers.get(tree)!.moveTo(page, origin)) };
  }

  private *rows(tree: BTree, request: ScanRequest): Generator<TableRow | Pause, void, void> {
    const { range, backward, columns, pushed, observer } = request;
    const { layout } = tree;
    const path = backward ? pathTo(tree, range.high, 'high') : pathTo(tree, range.low, 'low');
    for (const { page } of path) observer?.page(layout.index, page.pageNo);
    const start = path[path.length - 1];
    const end = backward ? range.low : range.high;
    const isSingle = range.equality && layout.clustered && end?.key.length === layout.keyFieldCount;
    let { pageNo } = start.page;
    let leaves = 0;
    const from = backward ? { page: start.page, origin: start.page.next(start.origin) } : start;
    for (const position of recordsFrom(tree, from, backward ? 'backward' : 'forward', stopAtDamage)) {
      const { page, origin } = position;
      if (page.pageNo !== pageNo) {
        observer?.page(layout.index, (pageNo = page.pageNo));
        if (++leaves % 16 === 0)
          yield { done: leaves, total: tree.pages.pageCount, phase: `Reading ${this.table.name}` };
      }
      const order = end ? compareKey(layout, end.key, page.bytes, page.locate(tree.offsets, origin)) : undefined;
      if (order !== undefined && (order === 0 ? !end!.inclusive : order < 0 !== backward)) return;
      if (page.isDeleted(origin)) continue;
      let row = this.decode(tree, position, columns);
      if (pushed && !pushed(row.values)) continue;
      const needsRow = !layout.clustered && !request.indexOnly;
      const key = needsRow || request.withKey ? this.clusteredKey(tree, position) : undefined;
      if (needsRow) row = this.lookUp(key!, position, columns, observer);
      yield request.withKey ? { values: row.values, key: copyOfKey(key!) } : row;
      if (isSingle) return;
    }
  }

  private clusteredKey({ layout, offsets }: BTree, { page, origin }: Position): Key {
    const own = keyOf(page.bytes, page.locate(offsets, origin));
    if (layout.clustered) return own;
    const { fields, keyFieldCount } = this.trees[0].layout;
    return fields.slice(0, keyFieldCount).map((wanted) => {
      const place = layout.fields.findLastIndex(
        ({ column, system }) => column === wanted.column && system === wanted.system,
      );
      return keyPrefix(wanted, own[place]!);
    });
  }

  private lookUp(key: Key, from: Position, columns: readonly number[], observer?: ScanObserver): TableRow {
    const [tree] = this.trees;
    const path = tree.search(key, 'at-or-below');
    observer?.lookUp();
    for (const { page } of path) observer?.page(tree.layout.index, page.pageNo);
    const { page, origin } = path[path.length - 1];
    if (!page.inHeap(origin) || compareKey(tree.layout, key, page.bytes, page.locate(tree.offsets, origin)) !== 0) {
      throw new DamageError('A secondary record has no row in the clustered index.', {
        page: from.page.pageNo,
        offset: from.origin,
      });
    }
    return this.decode(tree, { page, origin }, columns);
  }
}
