/** What the requests about undo share: the data directory around an open file. */
import { InputError } from '../bytes/errors';
import type { TableLookup } from '../page/undo/describe-record';
import type { BTree } from '../space/btree';
import type { VersionedTable } from '../undo/chain';
import { parseReadView } from '../undo/read-view';
import { TableFinder } from '../undo/table-finder';
import { undoDirectoryOf, UndoFiles } from '../undo/undo-files';
import { ViewedRows } from '../undo/viewed-rows';
import type { OpenFile } from './open-file';
import type { RowSelection } from './protocol';

export interface UndoContext {
  files: UndoFiles;
  tables: TableFinder;
  lookUp: TableLookup;
  close(): void;
}

export function openUndo(directory: string, keyring?: string, tablesIn = directory): UndoContext {
  const files = new UndoFiles(directory, keyring);
  const tables = new TableFinder(tablesIn, keyring);
  return { files, tables, lookUp: (id) => tables.find(id)?.indexes, close: () => files.close() };
}

/** It stays open for as long as the file does. */
export function undoOf(file: OpenFile, directory = undoDirectoryOf(file.ref.path)): UndoContext {
  return file.memo(`undo in ${directory}`, () => file.closeLater(openUndo(directory, file.ref.keyring)));
}

export function versionedTable(file: OpenFile, { layout, indexId }: BTree, { tables }: UndoContext): VersionedTable {
  return { layout, tableId: layout.table.id ?? tables.idOfTree(file.space.spaceId, indexId) };
}

const PURGED_SINCE =
  'Purge may have run since that view: a row that it removed is missing here (--deleted may still find it)';

/** The reader for a selection with a read view, and what its user should know. */
export function viewedRows(
  file: OpenFile,
  tree: BTree,
  { view: spec, datadir, deleted }: RowSelection,
): { reader: ViewedRows; notes: string[] } | undefined {
  if (!spec) return undefined;
  if (deleted || !tree.layout.clustered)
    throw new InputError('usage', "A read view shows a table's own rows. Leave out --index and --deleted.");
  const view = parseReadView(spec);
  const undo = undoOf(file, datadir);
  const reader = new ViewedRows(file.space, versionedTable(file, tree, undo), undo.files, view);
  const resets =
    file.space.format.vendor === 'MariaDB' ? ', and a row whose DB_TRX_ID it reset shows as it is now' : '';
  // A transaction's number is above its id, so no hidden one has been purged while an older number waits.
  return { reader, notes: undo.files.oldestTrxNo <= view.minTrxId + 1 ? [] : [`${PURGED_SINCE}${resets}.`] };
}
