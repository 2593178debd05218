/** The syntax tree of the statements that define tables. It says what was written; no server's rules are applied yet. */

/** An expression, as it was written. */
export type ExpressionSource = string;

export interface TableName {
  database?: string;
  name: string;
}

export interface CharsetChoice {
  charset?: string;
  collation?: string;
}

export interface DataType extends CharsetChoice {
  /** In lower case, with synonyms resolved: `int` for INTEGER, `text` in the binary character set for BLOB. */
  name: string;
  /** The numbers in parentheses. */
  sizes: number[];
  /** Of an ENUM or SET. One written in hex is bytes in the column's character set. */
  members: (string | Buffer)[];
  unsigned?: boolean;
  zerofill?: boolean;
  /** The BINARY attribute, which picks the character set's `_bin` collation. */
  binary?: boolean;
  /** The comment that follows the type. */
  comment?: string;
}

export type DefaultValue =
  | { kind: 'null' }
  | { kind: 'string' | 'number'; value: string }
  | { kind: 'now'; fraction: number }
  /** A hex or bit literal, a function call or an expression in parentheses. */
  | { kind: 'expression'; source: ExpressionSource };

export interface ColumnDefinition {
  kind: 'column';
  name: string;
  type: DataType;
  /** Absent unless NULL or NOT NULL was written. */
  nullable?: boolean;
  default?: DefaultValue;
  onUpdate?: DefaultValue;
  autoIncrement?: boolean;
  comment?: string;
  generated?: { expression: ExpressionSource; stored: boolean };
  invisible?: boolean;
  srid?: number;
  /** MariaDB's column compression. */
  compressed?: boolean;
  /** Takes part in MariaDB's system versioning. */
  versioned?: boolean;
  /** Keys, references and checks written with the column. */
  constraints: Constraint[];
}

export type KeyPartDefinition = ({ column: string; prefix?: number } | { expression: ExpressionSource }) & {
  descending?: boolean;
};

export interface KeyDefinition {
  kind: 'key';
  type: 'primary' | 'unique' | 'plain' | 'fulltext' | 'spatial';
  name?: string;
  parts: KeyPartDefinition[];
  algorithm?: string;
  keyBlockSize?: number;
  parser?: string;
  comment?: string;
  invisible?: boolean;
  /** MariaDB's WITHOUT OVERLAPS: the period that the last part names. */
  withoutOverlaps?: boolean;
}

export interface ForeignKeyDefinition {
  kind: 'foreign-key';
  name?: string;
  indexName?: string;
  columns: string[];
  parent: TableName;
  parentColumns: string[];
  onDelete?: string;
  onUpdate?: string;
  /** Written with a column. */
  inline?: boolean;
}

export interface CheckDefinition {
  kind: 'check';
  name?: string;
  expression: ExpressionSource;
  enforced: boolean;
}

/** MariaDB's PERIOD FOR. */
export interface PeriodDefinition {
  kind: 'period';
  name: string;
  columns: string[];
}

export type Constraint = KeyDefinition | ForeignKeyDefinition | CheckDefinition | PeriodDefinition;
export type TableElement = ColumnDefinition | Constraint;

export interface TableOptions extends CharsetChoice {
  /** Every other option, by its name in capitals. */
  others: Map<string, { value: string; quoted: boolean }>;
  versioned?: boolean;
  /** From PARTITION BY on. */
  partitioning?: string;
}

export type CreateTable = { kind: 'create-table'; table: TableName; ifNotExists: boolean; temporary: boolean } & (
  { elements: TableElement[]; options: TableOptions } | { like: TableName }
);

export type ColumnPlace = 'first' | { after: string };

export type Alteration =
  | { kind: 'add'; element: TableElement; place?: ColumnPlace; ifNotExists?: boolean }
  | { kind: 'change'; name: string; column: ColumnDefinition; place?: ColumnPlace; ifExists?: boolean }
  | { kind: 'drop'; what: 'column' | 'key' | 'constraint'; name: string; ifExists?: boolean }
  | { kind: 'rename'; what: 'column' | 'key'; name: string; to: string }
  | { kind: 'rename-table'; to: TableName }
  | { kind: 'set-column'; name: string; change: Pick<ColumnDefinition, 'default' | 'invisible'> }
  | { kind: 'set-key'; name: string; invisible: boolean }
  | { kind: 'convert'; to: CharsetChoice }
  | { kind: 'options'; options: TableOptions };

/** CREATE INDEX and DROP INDEX are given in this form too. */
export interface AlterTable {
  kind: 'alter-table';
  table: TableName;
  alterations: Alteration[];
}

export type DefinitionStatement =
  | CreateTable
  | AlterTable
  | { kind: 'drop-table'; tables: TableName[]; ifExists: boolean; temporary?: boolean }
  | { kind: 'rename-table'; renames: { from: TableName; to: TableName }[] }
  | { kind: 'create-view'; view: TableName }
  | ({ kind: 'create-database' | 'alter-database'; name?: string } & CharsetChoice)
  | { kind: 'use'; name: string };
