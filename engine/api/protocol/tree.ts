/** A B+tree, one path from its root at a time. */
import type { IndexInfo } from './files';

export interface TreeCard {
  page: number;
  level: number;
  records: number;
  /** In percent. */
  fill: number;
  /** The keys of its first and last record; absent on an empty page. */
  first?: string;
  last?: string;
  prev?: number;
  next?: number;
  /** What is wrong with it. If it is not the tree's page at all, the numbers are zero. */
  fault?: string;
}

export interface TreeEntry {
  origin: number;
  key: string;
  /** For a node pointer. */
  child?: number;
  deleted?: boolean;
}

export interface TreeNode extends TreeCard {
  entries: TreeEntry[];
  /** The position of the entry by which the path goes on, or on which a search ends. */
  chosen?: number;
}

export interface TreePath {
  index: IndexInfo;
  keyColumns: string[];
  /** From the root down. */
  nodes: TreeNode[];
  /** For a search. */
  outcome?: { found: boolean; text: string };
}
