/** Paths through a B+tree: to a page, and to a key. */
import { InputError, unlessDamaged } from '../../bytes/errors';
import { findingFrom, ignoreFindings, type Finding } from '../../bytes/finding';
import type { Job } from '../../bytes/job';
import { FIL_NULL } from '../../bytes/pointers';
import { counted } from '../../bytes/words';
import { fileHeader } from '../../page/file-header';
import { fillPercent } from '../../page/index/fill';
import type { IndexPage } from '../../page/index/index-page';
import {
  copyOfKey,
  keyLabel,
  keyOf,
  keyPrefix,
  parseKey,
  unorderedField,
  valueLabel,
  type Key,
} from '../../record/key';
import type { BTree, Position } from '../../space/btree';
import { hasKey, seek } from '../../space/cursor';
import type { Handlers } from '../handler';
import type { OpenFile } from '../open-file';
import type { TreeCard, TreeNode, TreePath } from '../protocol';
import { indexInfo } from './info';

function treeWithId(file: OpenFile, id: string): BTree {
  const root = file.contents.roots.find(({ indexId }) => String(indexId) === id);
  if (!root) throw new InputError('usage', `${file.ref.path} has no index with the id ${id}. Choose another.`);
  const { tree, obstacle } = file.treeOf(root.indexId);
  if (tree) return tree;
  throw (
    obstacle ?? new InputError('schema', `No index of the schema has the id ${id}. Choose the schema of its table.`)
  );
}

const keyAt = (tree: BTree, { page, origin }: Position): Key => keyOf(page.bytes, page.locate(tree.offsets, origin));

function keyText(tree: BTree, position: Position): string {
  if (position.page.isMinimum(position.origin)) return 'minimum';
  const values = keyAt(tree, position).map((value, i) => valueLabel(tree.layout.fields[i], value));
  return values.length > 1 ? `(${values.join(', ')})` : values[0];
}

/** A damaged page keeps its place in the picture, and says what is wrong with it. */
function readCard(
  tree: BTree,
  pageNo: number,
  level?: number,
): { card: TreeCard; page?: IndexPage; origins: number[] } {
  const card: TreeCard = { page: pageNo, level: level ?? 0, records: 0, fill: 0 };
  const report = ({ message }: Finding): void => void (card.fault ??= message);
  try {
    const page = tree.node(pageNo, level, report);
    const [prev, next] = [fileHeader.prev, fileHeader.next].map((link) => link.read(page.bytes));
    Object.assign(
      card,
      { level: page.level, fill: fillPercent(page) },
      prev !== FIL_NULL && { prev },
      next !== FIL_NULL && { next },
    );
    const origins = tree.records(page, report);
    card.records = origins.length;
    if (origins.length > 0)
      [card.first, card.last] = [origins[0], origins[origins.length - 1]].map((origin) =>
        keyText(tree, { page, origin }),
      );
    return { card, page, origins };
  } catch (error) {
    report(findingFrom(error, { page: pageNo, offset: 0, code: 'tree-page' }));
    return { card, origins: [] };
  }
}

function nodeOf(tree: BTree, pageNo: number, level?: number): TreeNode {
  const { card, page, origins } = readCard(tree, pageNo, level);
  if (!page) return { ...card, entries: [] };
  const entries = origins.map((origin) => ({
    origin,
    key: keyText(tree, { page, origin }),
    ...(page.leaf ? page.isDeleted(origin) && { deleted: true } : { child: tree.childOf(page, origin) }),
  }));
  return { ...card, entries };
}

/** A page has no pointer to its parent, but its last key leads to it. */
function routeByKey(tree: BTree, target: number): number[] | undefined {
  const page = tree.node(target, undefined);
  const origin = page.records(ignoreFindings).at(-1);
  if (origin === undefined || unorderedField(tree.layout)) return undefined;
  const route = tree.search(keyAt(tree, { page, origin }), 'at-or-below').map((step) => step.page.pageNo);
  return route.includes(target) ? route.slice(0, route.indexOf(target) + 1) : undefined;
}

/** The pages from the root to `target`. Where its key cannot lead there, the inner pages are searched. */
function* routeTo(tree: BTree, target: number): Job<number[] | undefined> {
  if (target === tree.rootPage) return [target];
  const direct = unlessDamaged(() => routeByKey(tree, target));
  if (direct) return direct;
  const seen = new Set([tree.rootPage]);
  const routes = [[tree.rootPage]];
  for (const [done, route] of routes.entries()) {
    const { page, origins } = readCard(tree, route[route.length - 1]);
    const children = page && !page.leaf ? origins.map((origin) => tree.childOf(page, origin)) : [];
    if (children.includes(target)) return [...route, target];
    for (const child of page?.level === 1 ? [] : children) {
      if (!seen.has(child)) routes.push([...route, child]);
      seen.add(child);
    }
    yield { done, total: routes.length };
  }
  return undefined;
}

function pathAlong(file: OpenFile, tree: BTree, route: number[]): TreePath {
  const nodes: TreeNode[] = [];
  for (const pageNo of route) {
    const parent = nodes.at(-1);
    if (parent) parent.chosen = parent.entries.findIndex(({ child }) => child === pageNo);
    nodes.push(nodeOf(tree, pageNo, parent && parent.level - 1));
  }
  const { fields, keyFieldCount } = tree.layout;
  return {
    index: indexInfo(file, { indexId: tree.indexId, page: tree.rootPage, type: 'INDEX' }),
    keyColumns: fields.slice(0, keyFieldCount).map(({ name }) => name),
    nodes,
  };
}

function outcomeText(tree: BTree, key: Key, landed: Position | undefined, found: boolean, pages: number): string {
  const { layout } = tree;
  const wanted = keyLabel(layout, key);
  const unordered = unorderedField(layout, key.length);
  const scanned = unordered
    ? ` The order of ${unordered.name} is not known exactly, so the leaves were scanned for these bytes.`
    : '';
  if (!landed) return `${layout.index.name} has no key ${wanted}${unordered ? '' : ', nor any after it'}.${scanned}`;
  const there = keyLabel(layout, keyAt(tree, landed));
  if (!found) return `${layout.index.name} has no key ${wanted}. The next one is ${there}.`;
  const marked = landed.page.isDeleted(landed.origin) ? ', delete-marked,' : '';
  return `${layout.index.name} has ${there}${marked} on page ${landed.page.pageNo}, by a path of ${counted(pages, 'page')}.${scanned}`;
}

function* searchIn(file: OpenFile, tree: BTree, key: Key): Job<{ path: TreePath; match?: Position }> {
  const landed = yield* seek(tree, key);
  const found = landed !== undefined && hasKey(tree, key, landed);
  const ordered = !unorderedField(tree.layout, key.length);
  const route =
    (landed && (yield* routeTo(tree, landed.page.pageNo))) ??
    (ordered ? tree.search(key, 'at-or-below').map(({ page }) => page.pageNo) : [tree.rootPage]);
  const path = pathAlong(file, tree, route);
  const last = path.nodes[path.nodes.length - 1];
  if (landed?.page.pageNo === last.page) last.chosen = last.entries.findIndex(({ origin }) => origin === landed.origin);
  path.outcome = { found, text: outcomeText(tree, key, landed, found, route.length) };
  return { path, match: found ? landed : undefined };
}

/** The clustered index of a secondary one, and the key of the row that an entry stands for. */
function rowOf(file: OpenFile, tree: BTree, { page, origin }: Position): { rows: BTree; key: Key } | undefined {
  const { table, fields, clustered } = tree.layout;
  if (clustered) return undefined;
  const trees = file.contents.roots.flatMap(({ indexId }) => file.treeOf(indexId).tree ?? []);
  const rows = trees.find(({ layout }) => layout.clustered && layout.table === table);
  if (!rows) return undefined;
  const values = keyOf(page.bytes, page.locate(tree.offsets, origin), fields.length);
  const key = rows.layout.fields.slice(0, rows.layout.keyFieldCount).map((field) => {
    const value =
      values[fields.findLastIndex(({ name, prefix }) => name === field.name && (!prefix || prefix === field.prefix))];
    return value && keyPrefix(field, value);
  });
  return { rows, key: copyOfKey(key) };
}

export const treeHandlers: Handlers<'treePath' | 'treeCards' | 'treeSearch'> = {
  *treePath({ file }, { index, page }) {
    const tree = treeWithId(file, index);
    return pathAlong(file, tree, (yield* routeTo(tree, page ?? tree.rootPage)) ?? [tree.rootPage]);
  },

  treeCards({ file }, { index, pages, level }) {
    const tree = treeWithId(file, index);
    return pages.map((page) => readCard(tree, page, level).card);
  },

  *treeSearch({ file }, { index, key }) {
    const tree = treeWithId(file, index);
    const { path, match } = yield* searchIn(file, tree, parseKey(tree.layout, key));
    const row = match && rowOf(file, tree, match);
    return row ? [path, (yield* searchIn(file, row.rows, row.key)).path] : [path];
  },
};
