/**
 * Reading and changing the SYS_* tables. Their rows get no undo: a change to the dictionary is one
 * mini-transaction, which a crash keeps or loses whole.
 */
import { coreSystemTables, listedSystemTables } from '../../dictionary/built-in';
import { DICTIONARY_HEADER_PAGE, dictionaryHeader } from '../../page/dictionary-header';
import { layoutOf, type IndexLayout, type RecordField } from '../../record/layout';
import type { Table } from '../../schema/table';
import { WritableTree, type Cursor, type Space, type Storage } from '../../storage';

/** By column name. A NULL is absent, and a text has one character for each byte. */
export type SysRow = Record<string, number | string>;

export type SysName = keyof ReturnType<typeof coreSystemTables> | 'tablespaces' | 'datafiles';

/** The trees that the dictionary header finds, with their fixed ids, in the order in which they are created. */
export function coreTrees(): {
  root: 'tables' | 'tableIds' | 'columns' | 'indexes' | 'fields';
  indexId: bigint;
  layout: IndexLayout;
}[] {
  const { tables, columns, indexes, fields } = coreSystemTables();
  const layout = (table: Table, nth = 0): IndexLayout => layoutOf(table, table.indexes[nth], false);
  return [
    { root: 'tables', indexId: 1n, layout: layout(tables) },
    { root: 'tableIds', indexId: 5n, layout: layout(tables, 1) },
    { root: 'columns', indexId: 2n, layout: layout(columns) },
    { root: 'indexes', indexId: 3n, layout: layout(indexes) },
    { root: 'fields', indexId: 4n, layout: layout(fields) },
  ];
}

/** Every transaction sees such a row: it has id 0, and a roll pointer that says "inserted". */
const SYSTEM_VALUES: Record<string, Buffer> = {
  DB_TRX_ID: Buffer.alloc(6),
  DB_ROLL_PTR: Buffer.from([0x80, 0, 0, 0, 0, 0, 0]),
};

function encode({ codec, system }: RecordField, value: number | string | undefined): Buffer | null {
  if (system) return SYSTEM_VALUES[system];
  if (value === undefined) return null;
  return typeof value === 'string' ? Buffer.from(value, 'latin1') : codec.encode(String(value));
}

function decode(cursor: Cursor): SysRow {
  const row: SysRow = {};
  cursor.entry().values.forEach((value, position) => {
    const { name, codec, system } = cursor.tree.layout.fields[position];
    if (value && !system)
      row[name] = codec.fixedLength ? Number(codec.text(value, 0, value.length)) : value.toString('latin1');
  });
  return row;
}

const valuesOf = ({ layout }: WritableTree, row: SysRow): (Buffer | null)[] =>
  layout.fields.map((field) => encode(field, row[field.name]));

export class SysTrees {
  private readonly trees = new Map<string, WritableTree>();

  constructor(
    private readonly storage: Storage,
    private readonly system: Space,
  ) {
    const roots = dictionaryHeader.readAll(storage.pool.fetch(system, DICTIONARY_HEADER_PAGE).bytes);
    for (const { root, indexId, layout } of coreTrees())
      this.trees.set(root, new WritableTree(storage, system, roots[root], indexId, layout));
  }

  openTrees(): WritableTree[] {
    return [...this.trees.values()];
  }

  /** The rows whose keys start with these values. */
  select(name: SysName, start: (number | string)[] = []): SysRow[] {
    const tree = this.tree(name);
    const key = start.map((value, position) => encode(tree.layout.fields[position], value));
    const rows: SysRow[] = [];
    for (const cursor = tree.search(key, 'below'); cursor.next() && cursor.compare(key) === 0;)
      if (!cursor.deleted) rows.push(decode(cursor));
    return rows;
  }

  insert(name: SysName, row: SysRow): void {
    for (const tree of this.treesOf(name)) {
      const values = valuesOf(tree, row);
      const key = values.slice(0, tree.layout.keyFieldCount);
      // A real server that has run on this directory may have left the key delete-marked.
      const leftover = tree.find(key);
      if (leftover) tree.remove(leftover);
      tree.insert(tree.search(key), { values, fieldCount: values.length }, 1);
    }
  }

  remove(name: SysName, start: (number | string)[]): void {
    for (const row of this.select(name, start)) {
      for (const tree of this.treesOf(name)) {
        const cursor = tree.find(valuesOf(tree, row).slice(0, tree.layout.keyFieldCount));
        if (cursor) tree.remove(cursor);
      }
    }
  }

  /** Counts up one of the ids in the dictionary header. */
  nextId(counter: 'tableId' | 'indexId' | 'maxSpaceId'): number {
    return this.storage.change((mtr) => {
      const page = mtr.page(this.system, DICTIONARY_HEADER_PAGE);
      const member = dictionaryHeader[counter];
      const id = Number(member.read(page)) + 1;
      mtr.writeUint(page, member.offset, member.width, id);
      return id;
    });
  }

  private treesOf(name: SysName): WritableTree[] {
    return name === 'tables' ? [this.tree(name), this.tree('tableIds')] : [this.tree(name)];
  }

  private tree(name: SysName | 'tableIds'): WritableTree {
    let tree = this.trees.get(name);
    if (tree) return tree;
    const table = listedSystemTables()[name as 'tablespaces' | 'datafiles'];
    const [{ ID, PAGE_NO }] = this.select('indexes', [this.select('tables', [table.name])[0].ID]);
    const layout = layoutOf(table, table.indexes[0], false);
    tree = new WritableTree(this.storage, this.system, Number(PAGE_NO), BigInt(ID), layout);
    this.trees.set(name, tree);
    return tree;
  }
}
