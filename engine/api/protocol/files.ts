/** Files, and the outline that the tree view shows. */
import type { InputErrorKind } from '../../bytes/errors';
import type { Finding } from '../../bytes/finding';
import type { RowFormat, Vendor } from '../../schema/table';

/** Names a file and how to read it. Every request carries one; the engine keeps recent files open. */
export interface FileRef {
  path: string;
  /** A SQL or .frm file that overrides the schema found by default. */
  schema?: string;
  /** Which table, where the tablespace or the schema file holds several. */
  table?: string;
  /** The root page of the table's clustered index, where a shared tablespace has no dictionary to say. */
  root?: number;
  keyring?: string;
  /**
   * For a tablespace of an open scratch database: as it is on disk, without the buffer pool's changes, or as it was
   * after the replay step with this id. Other tablespaces that the request reads, as for undo, follow.
   */
  at?: 'disk' | number;
}

/** Something that the user can supply to see more, shown as a banner. */
export interface Notice {
  /** `schema`: offer to choose a schema; `key`: a keyring; anything else is only told. */
  kind: InputErrorKind;
  message: string;
}

export interface IndexInfo {
  /** A decimal string, unique in the file. */
  id: string;
  /** "index 42" where no schema names it. */
  name: string;
  table?: string;
  rootPage: number;
  clustered: boolean;
  /** Whether a schema describes its records, so that rows can be read from it. */
  decoded: boolean;
}

export interface FileInfo {
  kind: 'tablespace' | 'system' | 'undo' | 'redo' | 'doublewrite';
  size: number;
  /** A page in memory; for a redo log, the block size. */
  pageSize: number;
  /** A page in the file: smaller under ROW_FORMAT=COMPRESSED. */
  physicalPageSize: number;
  pages: number;
  /** Null for a file that is no tablespace. */
  spaceId: number | null;
  vendor: Vendor;
  serverVersion?: string;
  checksum?: string;
  rowFormat?: RowFormat;
  encrypted: boolean;
  /** The page to show first: the clustered index's root, else 0. */
  firstPage: number;
  /** Where the schema came from: "SDI", or a file's path. */
  schemaSource?: string;
  tables: string[];
  indexes: IndexInfo[];
  notices: Notice[];
  /** What is wrong with the file as a whole: it is cut short, page 0 is damaged. */
  findings: Finding[];
}

export interface OutlineNode {
  /** Unique in its file and stable across reloads. */
  id: string;
  /** Decides the icon. */
  kind: 'folder' | 'group' | 'extent' | 'page' | 'free-page' | 'segment' | 'list' | 'fault';
  label: string;
  description?: string;
  /** Plain text. */
  tooltip?: string;
  /** Where a click leads. */
  target?: { page: number; offset?: number };
  hasChildren: boolean;
}
