/** The rows of an index, a page's worth at a time. */
import { unlessDamaged } from '../bytes/errors';
import { isZero } from '../bytes/field';
import { ignoreFindings, type Report } from '../bytes/finding';
import type { IndexPage } from '../page/index/index-page';
import { compareKeys, copyOfKey, keyIdentity, keyOf, unorderedField, type Key } from '../record/key';
import type { BTree } from '../space/btree';
import type { ViewedRows } from '../undo/viewed-rows';

export type FoundIn = 'delete-marked' | 'garbage list';

/** Rows of one page. A scan yields a batch, if only an empty one, for each page that it reads. */
export interface RowBatch {
  page: IndexPage;
  origins: number[];
  found?: FoundIn;
}

export type RowScan = Iterable<RowBatch>;

/** Of the whole index, or of just these leaves. */
export function* liveRows(tree: BTree, report: Report, leaves?: Iterable<number>): RowScan {
  for (const { page, origins } of tree.leaves(report, leaves))
    yield { page, origins: origins.filter((origin) => !page.isDeleted(origin)) };
}

export function* rowsInView(tree: BTree, rows: ViewedRows, report: Report): RowScan {
  for (const { page, origins } of tree.leaves(report))
    yield { page, origins: origins.filter((origin) => rows.shows(page, origin, report)) };
}

interface Remnant {
  pageNo: number;
  origin: number;
  key: Key;
  trxId: number;
}

/** Unmarked garbage is left over from splits and updates; only a marked record was a deleted row. */
function remnantAt(tree: BTree, page: IndexPage, origin: number): Remnant | undefined {
  const record =
    page.isDeleted(origin) && !page.isMinimum(origin)
      ? unlessDamaged(() => page.locate(tree.offsets, origin))
      : undefined;
  // MariaDB, and any server on a compressed page, clears the data of a record that it removes.
  if (!record || isZero(page.bytes, origin, record.end)) return undefined;
  const { clustered, keyFieldCount } = tree.layout;
  const trxId = clustered ? page.bytes.readUIntBE(record.starts[keyFieldCount], 6) : 0;
  if (clustered && trxId === 0 && tree.pages.format.zipped) return undefined;
  return {
    pageNo: page.pageNo,
    origin,
    trxId,
    key: copyOfKey(keyOf(page.bytes, record)),
  };
}

/**
 * Delete-marked records, and marked records of the garbage lists whose key is in no chain. Each
 * key comes once, in index order; where that order is not known exactly, the garbage comes last.
 */
export function* deletedRows(tree: BTree, report: Report): RowScan {
  const remnants = new Map<string, Remnant>();
  for (const { page } of tree.leaves(ignoreFindings)) {
    for (const remnant of page.garbage(report).flatMap((origin) => remnantAt(tree, page, origin) ?? [])) {
      const identity = keyIdentity(remnant.key);
      if (remnant.trxId > (remnants.get(identity)?.trxId ?? -1)) remnants.set(identity, remnant);
    }
    yield { page, origins: [] };
  }

  const ordered = !unorderedField(tree.layout);
  const waiting = ordered ? [...remnants.values()].sort((a, b) => compareKeys(tree.layout, b.key, a.key)) : [];
  const batchOf = ({ pageNo, origin }: Remnant): RowBatch => ({
    page: tree.node(pageNo, 0),
    origins: [origin],
    found: 'garbage list',
  });
  for (const { page, origins } of tree.leaves(report)) {
    for (const origin of origins) {
      const key = remnants.size > 0 ? keyOf(page.bytes, page.locate(tree.offsets, origin)) : [];
      if (!ordered) remnants.delete(keyIdentity(key));
      for (let next = waiting.at(-1); next; next = waiting.at(-1)) {
        const order = compareKeys(tree.layout, next.key, key);
        if (order > 0) break;
        waiting.pop();
        if (order < 0) yield batchOf(next);
      }
      if (page.isDeleted(origin)) yield { page, origins: [origin], found: 'delete-marked' };
    }
    yield { page, origins: [] };
  }
  for (const remnant of ordered ? waiting.reverse() : remnants.values()) yield batchOf(remnant);
}
