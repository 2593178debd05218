import { DamageError, InputError } from '../../bytes/errors';
import { defaultCollation, type Collation } from '../../schema/collation';
import type { Dialect } from '../../schema/table';
import { definitionStatement } from '../../sql/ddl/statement';
import type { Alteration, CreateTable, DefinitionStatement, TableName } from '../../sql/ddl/syntax';
import { quoteName } from '../../sql/quoting';
import type { TokenStream } from '../../sql/token-stream';
import type { SchemaContents } from '../schema-contents';
import { alter } from './alterations';
import { chosenCollation, invalid } from './column-type';
import type { Draft } from './draft';
import { tableOf } from './table';

/** A name in the catalog: a table, or the reason why there is none to be had. */
interface Entry extends TableName {
  draft?: Draft;
  failure?: string;
  dropped?: boolean;
}

/** The tables that a server would have after running the statements so far. */
export class Catalog {
  private readonly entries = new Map<string, Entry>();
  private readonly databases = new Map<string | undefined, Collation>();
  private readonly notes: string[] = [];
  private current: string | undefined;

  constructor(private readonly dialect: Dialect) {}

  /** A statement that fails costs only the table that it is about. */
  run(tokens: TokenStream): void {
    let subject: TableName | undefined;
    try {
      const statement = definitionStatement(tokens, (table) => (subject = table));
      if (statement) this.apply(statement);
    } catch (error) {
      if (subject) this.put({ ...subject, failure: messageOf(error) });
      else this.notes.push(`A statement was passed over. ${messageOf(error)}`);
    }
  }

  /** A script that ends by dropping all that it made is still a description of those tables. */
  contents(): SchemaContents {
    const all = [...this.entries.values()];
    const standing = all.filter((entry) => !entry.dropped);
    const contents: SchemaContents = { tables: [], notes: this.notes, failures: [] };
    for (const { name, database, draft, failure } of standing.length > 0 ? standing : all) {
      try {
        if (!draft) throw new InputError('schema', failure!);
        contents.tables.push(tableOf(draft));
      } catch (error) {
        contents.failures.push({ name, database, message: messageOf(error) });
      }
    }
    return contents;
  }

  private keyOf({ database = this.current, name }: TableName): string {
    return JSON.stringify([database, name]);
  }

  private find(table: TableName): Entry | undefined {
    const entry = this.entries.get(this.keyOf(table));
    if (entry) return entry;
    // On Windows and macOS the letter case of a table's name does not matter.
    const wanted = this.keyOf(table).toLowerCase();
    for (const [key, other] of this.entries) if (key.toLowerCase() === wanted) return other;
    return undefined;
  }

  private put(entry: Entry): void {
    entry.database ??= this.current;
    if (entry.draft) Object.assign(entry.draft, { name: entry.name, database: entry.database });
    this.entries.set(this.keyOf(entry), entry);
  }

  private apply(statement: DefinitionStatement): void {
    switch (statement.kind) {
      case 'create-table':
        return this.create(statement);
      case 'alter-table':
        return this.alter(statement.table, statement.alterations);
      case 'rename-table':
        return statement.renames.forEach(({ from, to }) => this.rename(from, to));
      case 'drop-table':
        for (const table of statement.tables) {
          const entry = this.entries.get(this.keyOf(table));
          if (entry) entry.dropped = true;
        }
        return;
      case 'create-view':
        return this.put({
          ...statement.view,
          failure: 'It is a view, which has no tablespace. Choose one of its tables.',
        });
      case 'use':
        this.current = statement.name;
        return;
      default: {
        const collation = chosenCollation(statement, this.dialect);
        if (collation) this.databases.set(statement.name ?? this.current, collation);
      }
    }
  }

  private create(statement: CreateTable): void {
    const { table } = statement;
    const existing = this.entries.get(this.keyOf(table));
    if (statement.temporary || (statement.ifNotExists && existing && !existing.dropped)) return;
    if ('like' in statement) return this.put({ ...table, draft: this.copyOf(statement.like) });
    const inherited = this.databases.get(table.database ?? this.current);
    const mysql8 = this.dialect === 'mysql8';
    const draft: Draft = {
      ...table,
      dialect: this.dialect,
      collation: inherited ?? defaultCollation(mysql8 ? 'utf8mb4' : 'latin1', mysql8)!,
      collationAssumed: !inherited,
      columns: [],
      keys: [],
      constraints: [],
      options: { others: new Map() },
    };
    const additions = statement.elements.map((element): Alteration => ({ kind: 'add', element }));
    alter(draft, [{ kind: 'options', options: statement.options }, ...additions]);
    if (existing && !existing.dropped)
      this.notes.push(`The schema defines ${quoteName(table.name)} twice; the last is used.`);
    this.put({ ...table, draft });
  }

  /** LIKE copies all but the foreign keys. */
  private copyOf(table: TableName): Draft {
    const draft = this.find(table)?.draft;
    if (!draft)
      throw invalid(`It is made LIKE ${quoteName(table.name)}, of which there is no usable definition before it`);
    const copies = <Item>(items: Item[]): Item[] => items.map((item) => ({ ...item }));
    const constraints = copies(draft.constraints.filter(({ kind }) => kind !== 'foreign-key'));
    return { ...draft, columns: copies(draft.columns), keys: copies(draft.keys), constraints };
  }

  private alter(table: TableName, alterations: Alteration[]): void {
    const draft = this.find(table)?.draft;
    if (draft) alter(draft, alterations);
    const renaming = alterations.findLast((alteration) => alteration.kind === 'rename-table');
    if (renaming) this.rename(table, renaming.to);
  }

  private rename(from: TableName, to: TableName): void {
    const entry = this.find(from);
    if (!entry) return;
    this.entries.delete(this.keyOf(entry));
    this.put({ ...entry, database: undefined, ...to });
  }
}

function messageOf(error: unknown): string {
  if (error instanceof InputError || error instanceof DamageError) return error.message;
  throw error;
}
