/** Ties a table's indexes to the trees of a file: by the roots that a dictionary states, else by what fits. */
import { DamageError, InputError } from '../bytes/errors';
import { clusteredIndexOf, layoutOf, treeIndexesOf } from '../record/layout';
import type { Index, Table } from '../schema/table';
import { BTree } from '../space/btree';
import type { TreeRoot } from '../space/segments';
import type { Tablespace } from '../space/tablespace';
import { agreement, fitOf, invalidValues, type Fit } from './fit';
import { withInstantMetadata } from './mariadb-instant';
import { hasAmbiguousTime, variantsOf, withMysql57Json, type Variant } from './variants';

/** A table as some source defines it. */
export interface Definition {
  table: Table;
  /** "SDI", "SYS_*", or the path of a file. */
  source: string;
  /** The server's own record of this very file, which cannot be the wrong schema. */
  authoritative: boolean;
  /** From SQL, which leaves open how some things are stored. */
  fromSql?: boolean;
  notes: string[];
}

export interface BoundTable extends Definition {
  /** The clustered index's first. An index whose tree was not found has none. */
  trees: BTree[];
  /** Set if the records do not fit the schema; their rows must then not be shown as sound. */
  misfit?: InputError;
  /** Where that showed. */
  misfitAt?: DamageError['at'];
}

export interface FileTrees {
  space: Tablespace;
  roots: TreeRoot[];
}

interface Attempt extends Variant {
  tree: BTree;
  fit: Fit;
}

function treeAt({ space }: FileTrees, table: Table, index: Index, root: TreeRoot): BTree {
  return new BTree(space, root.page, root.indexId, layoutOf(table, index, root.compact));
}

function attempt(file: FileTrees, variant: Variant, root: TreeRoot, trusted: boolean): Attempt {
  let tree = treeAt(file, variant.table, clusteredIndexOf(variant.table), root);
  try {
    if (root.type === 'INSTANT')
      tree = new BTree(file.space, root.page, root.indexId, withInstantMetadata(file.space, root.page, tree.layout));
  } catch (error) {
    if (!(error instanceof DamageError)) throw error;
    return { ...variant, tree, fit: { kind: 'misfit', error } };
  }
  return { ...variant, tree, fit: trusted ? { kind: 'fits' } : fitOf(tree) };
}

function bestAttempt(file: FileTrees, definition: Definition, root: TreeRoot): Attempt {
  const { fromSql, authoritative } = definition;
  const table = file.space.format.hasSdi ? definition.table : withMysql57Json(definition.table);
  const spareTree = file.roots.filter(({ type }) => type !== 'SDI').length > treeIndexesOf(table).length;
  const variants = authoritative ? [{ table }] : variantsOf(table, spareTree).filter(({ note }) => fromSql || !note);
  const attempts = variants.map((variant) => attempt(file, variant, root, authoritative));
  const fitting = attempts.filter(({ fit }) => fit.kind === 'fits');
  if (fitting.length < 2) return fitting[0] ?? attempts[0];
  return fitting.reduce((best, other) => (invalidValues(other.tree) < invalidValues(best.tree) ? other : best));
}

/** A root that a dictionary states, or that every new table has, although its page cannot be read. */
function lostRoot({ roots }: FileTrees, table: Table, page: number, indexId = -1n): TreeRoot {
  const nowhere = { page: 0, offset: 0 };
  const compact = roots.find(({ type }) => type !== 'SDI')?.compact ?? table.rowFormat !== 'REDUNDANT';
  return { page, indexId, type: 'INDEX', compact, leafSegment: nowhere, topSegment: nowhere };
}

function statedRoot(file: FileTrees, table: Table, { root }: Index): TreeRoot | undefined {
  if (!root) return undefined;
  return file.roots.find(({ page }) => page === root.page) ?? lostRoot(file, table, root.page, root.indexId);
}

/** In a file of one table the clustered index is made first, on page 3 or behind the SDI. */
function firstRoot(file: FileTrees, table: Table): TreeRoot {
  const { roots, space } = file;
  const found = roots.find(({ page, type }) => page === 3 && type !== 'SDI');
  const page = !found && space.format.hasSdi ? 4 : 3;
  return roots.find((root) => root.page === page) ?? lostRoot(file, table, page);
}

function searchShared(file: FileTrees, definition: Definition): Attempt {
  const candidates = file.roots.filter(({ type }) => type === 'INDEX' || type === 'INSTANT');
  const attempts = candidates.map((root) => bestAttempt(file, definition, root));
  const fitting = attempts.filter(({ fit }) => fit.kind === 'fits');
  if (fitting.length === 1) return fitting[0];
  const pages = (fitting.length ? fitting : attempts).slice(0, 20).map(({ tree }) => tree.rootPage);
  throw new InputError(
    'schema',
    `The tablespace is shared, and ${fitting.length ? 'several trees fit' : 'no tree with rows fits'} ${definition.table.name}. ` +
      `Open it in its data directory, or name the table's root page with --root (${pages.join(', ') || 'it has none'}).`,
  );
}

/** Indexes are listed by kind but made in any order, so each tree goes to the index that it agrees with best. */
function matchSecondaries(file: FileTrees, { table, tree: rows }: Attempt): BTree[] {
  const indexes = treeIndexesOf(table).slice(1);
  const roots = file.roots.filter(
    ({ page, type, indexId }) => type !== 'SDI' && page !== rows.rootPage && indexId > rows.indexId,
  );
  const pairs = indexes.flatMap((index) =>
    roots
      .filter(({ type }) => (type === 'RTREE') === (index.kind === 'spatial'))
      .map((root) => treeAt(file, table, index, root))
      .map((tree) => ({ tree, fit: fitOf(tree).kind }))
      .filter(({ fit }) => fit !== 'misfit'),
  );
  const rivals = (a: BTree, b: BTree): boolean => a.rootPage === b.rootPage || a.layout.index === b.layout.index;
  const scored = pairs.map(({ tree, fit }) => {
    const contested = pairs.some((other) => other.tree !== tree && rivals(other.tree, tree));
    return { tree, score: fit !== 'fits' ? -2 : contested ? agreement(tree, rows) : 1 };
  });
  const chosen: BTree[] = [];
  for (const { tree } of scored.sort((a, b) => b.score - a.score))
    if (!chosen.some((other) => rivals(other, tree))) chosen.push(tree);
  // One index and one tree that are both left over belong together, and the tree is damaged.
  const [index, ...otherIndexes] = indexes.filter((each) => !chosen.some(({ layout }) => layout.index === each));
  const [root, ...otherRoots] = roots.filter(({ page }) => !chosen.some(({ rootPage }) => rootPage === page));
  if (index && root && otherIndexes.length + otherRoots.length === 0) chosen.push(treeAt(file, table, index, root));
  return chosen.sort((a, b) => indexes.indexOf(a.layout.index) - indexes.indexOf(b.layout.index));
}

function misfitError({ space }: FileTrees, { table, source }: Definition, { message, at }: DamageError): InputError {
  const remedy = space.format.hasSdi
    ? 'Leave the schema out, since the file has its own (SDI)'
    : "Give the table's own .frm or SHOW CREATE TABLE";
  const where = at.page === undefined ? '' : `On page ${at.page}: `;
  return new InputError(
    'schema',
    `The schema of ${table.name} in ${source} does not fit this file, and is most likely the wrong one. ${where}${message} ${remedy}.`,
  );
}

const AMBIGUOUS_TIME =
  'TIME columns are read as MySQL 5.6.4 and later store them. If the table is older, give its .frm, or put /* 5.5 binary format */ after the type.';

/** `rootPage` is the user's word for where the clustered index is. */
export function bindTable(file: FileTrees, definition: Definition, rootPage?: number): BoundTable {
  const { space, roots } = file;
  const given = roots.find(({ page }) => page === rootPage);
  if (rootPage !== undefined && !given)
    throw new InputError('usage', `Page ${rootPage} is not a root. "info" lists the roots of this file.`);
  const stated = given ? undefined : statedRoot(file, definition.table, clusteredIndexOf(definition.table));
  const root =
    given ?? stated ?? (space.format.shared || space.spaceId === 0 ? undefined : firstRoot(file, definition.table));
  const best = root ? bestAttempt(file, definition, root) : searchShared(file, definition);
  const { table, tree, fit, note } = best;
  const notes = [...definition.notes, ...(note ? [note] : [])];
  if (fit.kind === 'misfit')
    return { ...definition, trees: [tree], misfit: misfitError(file, definition, fit.error), misfitAt: fit.error.at };
  if (definition.fromSql && space.format.flags === 0 && hasAmbiguousTime(table)) notes.push(AMBIGUOUS_TIME);
  const statedTree = (index: Index): BTree[] =>
    [statedRoot(file, table, index) ?? []].flat().map((at) => treeAt(file, table, index, at));
  const secondaries = stated ? treeIndexesOf(table).slice(1).flatMap(statedTree) : matchSecondaries(file, best);
  return { ...definition, table, notes, trees: [tree, ...secondaries] };
}
