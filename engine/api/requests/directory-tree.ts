/** A data directory's files as the tree that the editor shows. */
import { basename } from 'node:path';
import { groupedBy } from '../../bytes/groups';
import { counted } from '../../bytes/words';
import { SYSTEM_DATABASES, type DataDirectory, type Survey } from '../../dictionary/data-directory';
import { decodeFileName } from '../../dictionary/file-name';
import type { DirectoryEntry, DirectoryNode, FileKind, FileRef } from '../protocol';

export interface PlacedEntry {
  entry: DirectoryEntry;
  ref: FileRef;
}

const FOLDERS: [label: string, tooltip: string, kinds: FileKind[]][] = [
  ['System', 'The tablespaces that belong to no database.', ['system', 'dictionary', 'general', 'temporary']],
  ['Undo', 'What rows were before they were changed.', ['undo']],
  ['Redo log', 'Recent changes to pages, from which a crash is recovered.', ['redo']],
  ['Doublewrite', 'Copies of pages that were about to be written.', ['doublewrite']],
  ['Other files', 'They are named here, but never read.', ['other']],
];

function fileNode({ entry, ref }: PlacedEntry): DirectoryNode {
  const { file, kind, meaning, spaceId, state, partition } = entry;
  return {
    id: `${state === 'missing' ? 'missing' : 'file'}:${file}`,
    kind: kind === 'table' && partition !== undefined ? 'partition' : kind,
    label: kind === 'table' && partition !== undefined ? partition : basename(file),
    description: state ?? (spaceId === undefined ? undefined : `space ${spaceId}`),
    tooltip: `${file}\n${meaning}`,
    open: kind === 'other' || state === 'missing' ? undefined : ref,
    state,
    children: [],
  };
}

function folderNode(id: string, label: string, tooltip: string, files: PlacedEntry[]): DirectoryNode[] {
  const description = counted(files.length, 'file');
  return files.length ? [{ id, kind: 'folder', label, description, tooltip, children: files.map(fileNode) }] : [];
}

/** `home` is the shared tablespace that the table lies in, if it does. */
function tableNode(database: string, table: string, files: PlacedEntry[], home?: PlacedEntry): DirectoryNode {
  const nodes = files.map(fileNode);
  const own = nodes.find(({ kind }) => kind === 'table');
  const partitions = nodes.filter(({ kind }) => kind === 'partition');
  const children = [...partitions, ...nodes.filter((node) => node !== own && node.kind !== 'partition')];
  const node = { id: `table:${JSON.stringify([database, table])}`, kind: 'table' as const, label: table, children };
  if (own) return { ...own, ...node };
  if (partitions.length > 0) {
    const state = partitions.find((partition) => partition.state)?.state;
    const description = counted(partitions.length, 'partition');
    return { ...node, description, state, tooltip: 'A table with a tablespace for each partition.' };
  }
  if (!home) return { ...node, kind: 'other', tooltip: 'A view, or a table that has no InnoDB file of its own.' };
  return {
    ...node,
    description: `in ${basename(home.entry.file)}`,
    tooltip: `A table that shares ${home.entry.file} with others.`,
    open: { ...home.ref, table: `${database}.${table}` },
  };
}

function databaseNode(database: string, files: PlacedEntry[], homes: Map<string, PlacedEntry>): DirectoryNode {
  const byTable = groupedBy(files, ({ entry }) => entry.table);
  const names = [...new Set([...byTable.keys(), ...homes.keys()])].filter((name) => name !== undefined).sort();
  const rest = groupedBy(byTable.get(undefined) ?? [], ({ entry }) => entry.kind === 'fulltext');
  const fulltext = 'The hidden tables in which FULLTEXT indexes keep their words.';
  return {
    id: `database:${database}`,
    kind: 'database',
    label: database,
    description: counted(names.length, 'table'),
    tooltip: SYSTEM_DATABASES.get(database) ?? 'A database.',
    children: [
      ...names.map((table) => tableNode(database, table, byTable.get(table) ?? [], homes.get(table))),
      ...folderNode(`fulltext:${database}`, 'FULLTEXT tables', fulltext, rest.get(true) ?? []),
      ...(rest.get(false) ?? []).map(fileNode),
    ],
  };
}

export function directoryNodes(directory: DataDirectory, { register }: Survey, files: PlacedEntry[]): DirectoryNode[] {
  const byDatabase = groupedBy(files, ({ entry }) => entry.database);
  const sharing = groupedBy(register?.sharing ?? [], ({ table }) => table.database);
  const bySpace = groupedBy(
    files.filter(({ entry }) => !entry.state),
    ({ entry }) => entry.spaceId,
  );
  const homesIn = (database: string): Map<string, PlacedEntry> =>
    new Map(
      (sharing.get(database) ?? []).flatMap(({ table, spaceId }) =>
        (bySpace.get(spaceId) ?? []).slice(0, 1).map((home): [string, PlacedEntry] => [table.name, home]),
      ),
    );
  const databases = [...new Set([...directory.databases.map(decodeFileName), ...byDatabase.keys(), ...sharing.keys()])]
    .filter((name) => name !== undefined)
    .sort((a, b) => Number(SYSTEM_DATABASES.has(a)) - Number(SYSTEM_DATABASES.has(b)) || a.localeCompare(b));
  const loose = byDatabase.get(undefined) ?? [];
  return [
    ...databases.map((name) => databaseNode(name, byDatabase.get(name) ?? [], homesIn(name))),
    ...loose.filter(({ entry }) => entry.kind === 'table').map(fileNode),
    ...FOLDERS.flatMap(([label, tooltip, kinds]) =>
      folderNode(
        `folder:${label}`,
        label,
        tooltip,
        loose.filter(({ entry }) => kinds.includes(entry.kind)),
      ),
    ),
  ];
}
