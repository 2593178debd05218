/** Whether a layout describes a tree, judged by a few of its pages. */
import { DamageError, unlessDamaged } from '../bytes/errors';
import { ignoreFindings } from '../bytes/finding';
import { finish } from '../bytes/job';
import { compareKeys, keyOf, keyPrefix, unorderedField } from '../record/key';
import { FieldState } from '../record/offsets';
import type { BTree, Leaf } from '../space/btree';
import { hasKey, seek } from '../space/cursor';
import { RowReader } from '../space/row';

export type Fit = { kind: 'fits' | 'empty' | 'unreadable' } | { kind: 'misfit'; error: DamageError };

const SAMPLED_RECORDS = 12;

function sampleLeaf(tree: BTree, fraction: number): Leaf {
  const { path } = tree.sample(fraction);
  const [leaf] = path.map(({ page }) => ({ page, origins: tree.records(page, ignoreFindings) })).slice(-1);
  return leaf;
}

/** One leaf that fits is enough: if others do not, they are damaged and the schema is not to blame. */
export function fitOf(tree: BTree): Fit {
  const root = unlessDamaged(() => tree.root());
  if (!root) return { kind: 'unreadable' };
  let misfit: DamageError | undefined;
  for (const fraction of root.leaf ? [0] : [0, 0.5, 1]) {
    try {
      const { page, origins } = sampleLeaf(tree, fraction);
      if (origins.length > 0) return { kind: 'fits' };
      if (page.pageNo === root.pageNo) return { kind: 'empty' };
    } catch (error) {
      if (!(error instanceof DamageError)) throw error;
      const aboutRecords = error.at.code === 'record-format' || error.at.code === 'heap-size';
      const page = error.at.page ?? root.pageNo;
      if (aboutRecords && !tree.pages.load(page).fault)
        misfit ??= new DamageError(error.message, { ...error.at, page });
    }
  }
  return misfit ? { kind: 'misfit', error: misfit } : { kind: 'unreadable' };
}

/** How many values of the first leaf are none of their type, for choosing between layouts of one size. */
export function invalidValues(tree: BTree): number {
  const { page, origins = [] } = unlessDamaged(() => sampleLeaf(tree, 0)) ?? {};
  const reader = new RowReader(tree.pages, tree.layout);
  const invalidIn = (origin: number): number => {
    const { states } = page ? reader.moveTo(page, origin).offsets : reader.offsets;
    return tree.layout.fields.filter(
      (_, i) => states[i] === FieldState.INLINE && unlessDamaged(() => reader.text(i)) === undefined,
    ).length;
  };
  return origins.reduce((sum, origin) => sum + invalidIn(origin), 0);
}

/** Without an exact key order a look-up is a scan, which is worth it only in a file this small. */
const SCANNED_PAGES = 4096;

/** Whether a secondary entry holds what its row does; undefined if the row cannot be looked up. */
function entryAgrees(entry: RowReader, rows: BTree): boolean | undefined {
  const { fields } = entry.layout;
  const rowKey = rows.layout.fields.slice(0, rows.layout.keyFieldCount).map((part) => {
    const value = entry.stored(fields.findLastIndex(({ name }) => name === part.name));
    return value && keyPrefix(part, value);
  });
  if (unorderedField(rows.layout) && rows.pages.pageCount > SCANNED_PAGES) return undefined;
  const found = finish(seek(rows, rowKey));
  if (!found || !hasKey(rows, rowKey, found)) return false;
  const row = new RowReader(rows.pages, rows.layout).moveTo(found.page, found.origin);
  return fields.every((field, i) => {
    const position = rows.layout.fields.findLastIndex(({ name }) => name === field.name);
    if (position < 0 || (i === 0 && entry.layout.index.kind === 'spatial')) return true;
    const value = row.stored(position);
    return (
      compareKeys({ ...entry.layout, fields: [field] }, [entry.stored(i)], [value && keyPrefix(field, value)]) === 0
    );
  });
}

/**
 * How well a tree passes for this secondary index, where sizes alone cannot tell two apart: entries
 * that agree with their rows count for it, entries out of order against it.
 */
export function agreement(tree: BTree, rows: BTree): number {
  const score = (): number => {
    const { page, origins } = sampleLeaf(tree, 0.5);
    const live = origins.filter((origin) => !page.isDeleted(origin));
    const entry = new RowReader(tree.pages, tree.layout);
    const step = Math.ceil(live.length / SAMPLED_RECORDS);
    const agreeing = live.filter(
      (origin, nth) => nth % step === 0 && entryAgrees(entry.moveTo(page, origin), rows),
    ).length;
    const keys = origins.map((origin) => keyOf(page.bytes, page.locate(tree.offsets, origin)));
    const ordered =
      unorderedField(tree.layout) ||
      keys.every((key, nth) => nth === 0 || compareKeys(tree.layout, keys[nth - 1], key) < 0);
    return (
      agreeing / Math.max(1, Math.ceil(live.length / step)) - (ordered || tree.layout.index.kind === 'spatial' ? 0 : 1)
    );
  };
  return unlessDamaged(score) ?? -1;
}
