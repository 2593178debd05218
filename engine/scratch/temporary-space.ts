/**
 * ibtmp1: the temporary tables and the rollback segments for their undo. Nothing in it is logged, so it is
 * made when it is first needed, and is worthless once the database has stopped.
 */
import { existsSync } from 'node:fs';
import { tableFromFrm } from '../dictionary/frm/table';
import { frmOf } from '../dictionary/frm/writer';
import { TEMPORARY_SPACE_NAME, temporaryTables } from '../dictionary/temporary-tables';
import { layoutOf, treeIndexesOf } from '../record/layout';
import type { RowFormat, Table } from '../schema/table';
import { createTree, freeTree, SpaceAllocator, type FileSpace, type Storage } from '../storage';
import { TEMPORARY_SPACE_ID } from './dictionary/bootstrap';
import { checkDefinition } from './dictionary/definition';
import { DEFAULT_DATABASE, type StoredTable } from './dictionary/dictionary';
import type { Spaces } from './spaces';
import { createRollbackSegment, SYSTEM_SPACE_SIZE, TEMPORARY_RSEGS } from './system-space';

const TEMPORARY_FLAG = 1 << 12;
/** Tables and indexes count from here, in memory: the dictionary's counters cannot be moved without redo. */
const FIRST_ID = 2 ** 32;

export const isTemporaryId = (id: bigint): boolean => id >= FIRST_ID;

/** What a crash has left. */
export function removeTemporarySpace(spaces: Spaces): void {
  const path = spaces.fullPath(TEMPORARY_SPACE_NAME);
  if (existsSync(path)) spaces.files.remove(path);
}

function withRoots({ definition, trees, space }: StoredTable): Table {
  const indexes = trees.map(({ layout, indexId, rootPage: page }) => ({
    ...layout.index,
    root: { indexId, page, spaceId: space.id },
  }));
  return { ...definition, indexes };
}

export class TemporarySpace {
  readonly space: FileSpace;
  /** The header pages of rollback segments 1 to 32. TRX_SYS does not list them. */
  readonly rollbackSegments: number[];
  /** Those of all connections, by id. */
  readonly tables = new Map<bigint, StoredTable>();
  private nextId = FIRST_ID;

  constructor(
    private readonly storage: Storage,
    private readonly spaces: Spaces,
  ) {
    const space = spaces.create(TEMPORARY_SPACE_NAME, TEMPORARY_SPACE_ID, TEMPORARY_FLAG, SYSTEM_SPACE_SIZE);
    this.space = space;
    storage.change((mtr) => SpaceAllocator.format(mtr, space));
    this.rollbackSegments = Array.from({ length: TEMPORARY_RSEGS }, () =>
      storage.change((mtr) => createRollbackSegment(mtr, space)),
    );
    temporaryTables.set(spaces.fullPath(TEMPORARY_SPACE_NAME), () => [...this.tables.values()].map(withRoots));
  }

  /** Throws DefinitionError. */
  create(declared: Table, rowFormat: RowFormat): StoredTable {
    const { storage, space } = this;
    checkDefinition(declared, rowFormat);
    const id = this.nextId++;
    // Through a .frm and back, as an ordinary table goes, so that both kinds behave alike.
    const definition = { ...tableFromFrm(frmOf(declared), declared.name), database: DEFAULT_DATABASE, id: BigInt(id) };
    const trees = treeIndexesOf(definition).map((index) => {
      const layout = layoutOf(definition, index, rowFormat !== 'REDUNDANT');
      const tree = { space, indexId: BigInt(this.nextId++), layout, atomicBlobs: rowFormat === 'DYNAMIC' };
      return storage.change((mtr) => createTree(storage, mtr, tree));
    });
    const table = { id, definition, rowFormat, space, trees };
    this.tables.set(BigInt(id), table);
    return table;
  }

  drop({ id, trees }: StoredTable): void {
    this.tables.delete(BigInt(id));
    for (const { rootPage } of trees) freeTree(this.storage, this.space, rootPage);
  }

  /** The file stays, as after a crash. */
  forget(): void {
    temporaryTables.delete(this.spaces.fullPath(TEMPORARY_SPACE_NAME));
  }

  remove(): void {
    this.storage.pool.discard(this.space);
    this.spaces.close(this.space);
    removeTemporarySpace(this.spaces);
  }
}
