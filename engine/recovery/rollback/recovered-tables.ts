/** The tables of a directory after redo, with their trees open for changing. */
import { DamageError, InputError } from '../../bytes/errors';
import { WritableTree, type Space, type Storage } from '../../storage';
import { TableFinder, type KnownIndex, type KnownTable } from '../../undo/table-finder';
import type { Tablespaces } from '../tablespaces';
import type { RollbackIndex, RollbackTable } from './context';

export interface RecoveredIndex extends RollbackIndex {
  rootPage: number;
  /** Why it has no `tree`. */
  obstacle?: string;
}

export interface RecoveredTable {
  known: KnownTable;
  space: Space;
  /** The clustered index first. */
  indexes: RecoveredIndex[];
}

export class RecoveredTables {
  readonly finder: TableFinder;
  private readonly opened = new Map<KnownTable, RecoveredTable | undefined>();

  constructor(
    private readonly storage: Storage,
    private readonly spaces: Tablespaces,
  ) {
    this.finder = new TableFinder(spaces.directory, spaces.options.keyring);
  }

  withId(tableId: bigint): RecoveredTable | undefined {
    const known = this.finder.find(tableId);
    return known && this.open(known);
  }

  inSpace(spaceId: number): RecoveredTable[] {
    return this.finder.inSpace(spaceId).flatMap((known) => this.open(known) ?? []);
  }

  private open(known: KnownTable): RecoveredTable | undefined {
    if (!this.opened.has(known)) {
      const space = this.spaces.open(known.spaceId);
      this.opened.set(
        known,
        space && { known, space, indexes: known.indexes.map((index) => this.index(space, index)) },
      );
    }
    return this.opened.get(known);
  }

  private index(space: Space, index: KnownIndex): RecoveredIndex {
    const { rootPage, indexId, layout } = index;
    try {
      return { ...index, tree: new WritableTree(this.storage, space, rootPage, indexId, layout) };
    } catch (error) {
      if (error instanceof InputError || error instanceof DamageError) return { ...index, obstacle: error.message };
      throw error;
    }
  }
}

export function forRollback({ indexes: [{ tree }, ...secondaries] }: RecoveredTable): RollbackTable | undefined {
  return tree && { clustered: tree, secondaries };
}
