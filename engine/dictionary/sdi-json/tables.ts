/** The table model from the JSON that MySQL 8 and later keep in each tablespace. */
import { isVirtual, type Column, type RowFormat, type Table } from '../../schema/table';
import { constraintsOf, optionsOf } from './clauses';
import { collationOf, columnOf } from './columns';
import { indexOf, rootOf } from './indexes';
import { SdiNode } from './node';
import { partitioningOf } from './partitioning';

const ROW_FORMATS: Record<number, RowFormat> = { 2: 'DYNAMIC', 3: 'COMPRESSED', 4: 'REDUNDANT', 5: 'COMPACT' };

/**
 * One table, or one for each leaf partition. A subpartition is named `p0#sp#s0`, as in its file's
 * name, though letter case there differs by version. Early versions of 8.0 leave subpartitions out
 * of the document: such a table comes once, with no partition, id or roots.
 */
export function tablesFromSdi(document: unknown): Table[] {
  const root = new SdiNode(document);
  if (root.text('dd_object_type') !== 'Table') throw root.wrong('dd_object_type', '"Table"');
  const node = root.child('dd_object');
  const table = tableOf(node);
  const leaves = leafPartitions(node);
  if (leaves.length > 0) return leaves.map((leaf) => partitionOf(table, node, leaf));
  node.list('indexes').forEach((index, at) => (table.indexes[at].root = rootOf(index)));
  return [{ ...withOriginalColumns(table, originalCount(node)), id: idOf(node) }];
}

function tableOf(node: SdiNode): Table {
  const byPlace = node.list('columns').map(columnOf);
  const columns = byPlace.filter((column) => column !== undefined);
  if (columns.length === 0) throw node.wrong('columns', 'a list of at least one column');
  const options = node.properties('options');
  return {
    name: node.text('name'),
    database: node.text('schema_ref', '') || undefined,
    columns: columns.toSorted((a, b) => Number(a.visibility === 'dropped') - Number(b.visibility === 'dropped')),
    indexes: node.list('indexes').map((index) => indexOf(index, byPlace, options.number('key_block_size'))),
    collation: collationOf(node),
    rowFormat: ROW_FORMATS[options.number('row_type') ?? 0],
    constraints: constraintsOf(node, byPlace),
    options: optionsOf(node),
    partitioning: partitioningOf(node),
    dialect: 'mysql8',
  };
}

/** "No id" is the largest 64-bit number. */
function idOf(node: SdiNode): bigint | undefined {
  const id = node.number('se_private_id');
  return Number.isSafeInteger(id) ? BigInt(id) : undefined;
}

interface Leaf {
  name: string;
  node: SdiNode;
}

function leafPartitions(table: SdiNode): Leaf[] {
  const partitions = table.list('partitions', true);
  if (table.number('subpartition_type', 0) === 0) return partitions.map((node) => ({ name: node.text('name'), node }));
  return partitions.flatMap((parent) =>
    parent
      .list('subpartitions', true)
      .map((node) => ({ name: `${parent.text('name')}#sp#${node.text('name')}`, node })),
  );
}

function partitionOf(table: Table, tableNode: SdiNode, { name, node }: Leaf): Table {
  // A partition made or rebuilt after the last instant ADD has no count: its records hold every column.
  const count = originalCount(tableNode) === undefined ? undefined : (originalCount(node) ?? Infinity);
  const partition = { ...withOriginalColumns(table, count), partition: name, id: idOf(node) };
  for (const index of node.list('indexes')) index.choice('index_opx', partition.indexes).root = rootOf(index);
  return partition;
}

/** How many stored columns a table or partition had before its first instant ADD COLUMN of 8.0.12's kind. */
const originalCount = (node: SdiNode): number | undefined => node.properties('se_private_data').number('instant_col');

/**
 * A copy in which, of the columns that have no row version, just those after the first `count`
 * have an instant default. One that was dropped since has lost its default, and is given NULL.
 */
function withOriginalColumns(table: Table, count: number | undefined): Table {
  const copies = new Map<Column, Column>();
  const unversioned = table.columns
    .filter((column) => !isVirtual(column) && column.instant?.addedIn === undefined)
    .toSorted((a, b) => (a.instant?.position ?? 0) - (b.instant?.position ?? 0));
  unversioned.forEach((column, place) => {
    if (count === undefined || !column.instant) return;
    const instant = { ...column.instant };
    if (place < count) delete instant.default;
    else if (column.visibility === 'dropped') instant.default ??= null;
    copies.set(column, { ...column, instant: Object.keys(instant).length > 0 ? instant : undefined });
  });
  const copyOf = (column: Column): Column => copies.get(column) ?? column;
  const indexes = table.indexes.map((index) => ({
    ...index,
    parts: index.parts.map((part) => ({ ...part, column: copyOf(part.column) })),
  }));
  return { ...table, columns: table.columns.map(copyOf), indexes };
}
