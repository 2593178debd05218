/** A data directory. The request's path is the directory, or any file in it. */
import type { FileKind } from '../../dictionary/data-directory/file-kinds';
import type { Finding } from '../../bytes/finding';
import type { FileRef } from './files';

export type { FileKind };

export interface DirectoryNode {
  /** Unique in its directory and stable across reloads. */
  id: string;
  /** Decides the icon. A `table` or `partition` stands for its tablespace, and has its other files as children. */
  kind: 'folder' | 'database' | 'partition' | FileKind;
  /** A name as SQL spells it, or a file's name. */
  label: string;
  description?: string;
  /** What it is for, as plain text. */
  tooltip: string;
  /** What a click opens. Absent for a folder, a missing file, and a file that is named but never read. */
  open?: FileRef;
  state?: FileState;
  children: DirectoryNode[];
}

/** `orphaned`: on disk, but not in the dictionary. `missing`: in the dictionary, but not on disk. */
export type FileState = 'orphaned' | 'missing';

export interface DirectoryEntry {
  /** From the data directory, with `/` between folders; the whole path for a file that lies elsewhere. */
  file: string;
  kind: FileKind;
  meaning: string;
  size?: number;
  spaceId?: number;
  /** As SQL spells them. */
  database?: string;
  table?: string;
  partition?: string;
  state?: FileState;
}

export interface DirectoryInfo {
  kind: 'directory';
  path: string;
  /** What the files were held against; absent if there is no dictionary to read. */
  dictionary?: 'SYS_*' | 'mysql.ibd';
  files: DirectoryEntry[];
  /** The same files as a tree. */
  nodes: DirectoryNode[];
  notes: string[];
}

export interface FileFinding extends Finding {
  /** As in `DirectoryEntry`. */
  file: string;
}

export interface DirectoryVerdict {
  files: number;
  /** Of all tablespaces. */
  pages: number;
  findings: FileFinding[];
  findingCount: number;
  skipped: string[];
}
