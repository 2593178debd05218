/** The dictionary of a new system tablespace. */
import { listedSystemTables } from '../../dictionary/built-in';
import { dictionaryHeader } from '../../page/dictionary-header';
import { layoutOf } from '../../record/layout';
import { createTree, Segment, type Space, type Storage } from '../../storage';
import { addTableRows } from './sys-rows';
import { coreTrees, SysTrees } from './sys-trees';

/** Lower ids are kept for the core tables and their indexes. */
const FIRST_ID = 10;
/** As on a server's first start, this id goes to the temporary tablespace. */
export const TEMPORARY_SPACE_ID = 1;

/** Page 7, and the trees of the four core tables. */
export function createDictionaryHeader(storage: Storage, space: Space): void {
  storage.change((mtr) => {
    const { bytes } = Segment.createWithPage(mtr, space, dictionaryHeader.segment.offset).frame;
    const first = BigInt(FIRST_ID);
    const counters = {
      rowId: first,
      tableId: first,
      indexId: first,
      maxSpaceId: TEMPORARY_SPACE_ID,
      mixIdLow: FIRST_ID,
    };
    dictionaryHeader.writeAll(mtr, bytes, counters);
    for (const { root, indexId, layout } of coreTrees())
      dictionaryHeader[root].write(mtr, bytes, createTree(storage, mtr, { space, indexId, layout }).rootPage);
  });
}

/** The other SYS_* tables, which are listed like any table. */
export function createSystemTables(storage: Storage, space: Space): void {
  const sys = new SysTrees(storage, space);
  for (const table of Object.values(listedSystemTables())) {
    storage.change((mtr) => {
      const trees = table.indexes.map((index) =>
        createTree(storage, mtr, {
          space,
          indexId: BigInt(sys.nextId('indexId')),
          layout: layoutOf(table, index, false),
        }),
      );
      addTableRows(sys, table.name, sys.nextId('tableId'), trees);
    });
  }
}
