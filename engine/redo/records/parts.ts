/**
 * A redo record has no fixed offsets, so its declaration is a function that reads named parts in
 * order. Run on a PartReader it is the parser; run on a DescribingReader it also yields the overlay.
 */
import { ByteCursor } from '../../bytes/compressed-integer';
import { group, type Explanation, type Field, type Role } from '../../bytes/field';
import { hex } from '../../bytes/words';

export interface Label {
  name: string;
  meaning: string;
  role?: Role;
}

export interface Part<Value> extends Label {
  read(cursor: ByteCursor): Value;
  explain?(value: Value): Explanation | undefined;
}

type PartKind<Value> = (name: string, meaning: string, more?: Pick<Part<Value>, 'role' | 'explain'>) => Part<Value>;

function partKind<Value>(read: (cursor: ByteCursor) => Value): PartKind<Value> {
  return (name, meaning, more) => ({ name, meaning, read, role: more?.role, explain: more?.explain });
}

export const u8 = partKind((cursor) => cursor.u8());
export const u16 = partKind((cursor) => cursor.u16());
export const u32 = partKind((cursor) => cursor.u32());
export const u64 = partKind((cursor) => cursor.u64());
export const compressed = partKind((cursor) => cursor.compressed());
export const compressed64 = partKind((cursor) => cursor.compressed64());
export const muchCompressed = partKind((cursor) => cursor.muchCompressed());

export const label = (name: string, meaning: string, role?: Role): Label => ({ name, meaning, role });

export type ExplainBytes = (bytes: Buffer) => Explanation | undefined;

/** Names a run of bytes whose length an earlier part gives. */
export interface Run extends Label {
  explain?: ExplainBytes;
}

export class PartReader extends ByteCursor {
  read<Value>(part: Part<Value>): Value {
    return part.read(this);
  }

  run(_run: Run, length: number): Buffer {
    return this.take(length);
  }

  /** The parts that `declaration` reads, under one parent. */
  group<Value>(_label: Label, declaration: (reader: PartReader) => Value): Value {
    return declaration(this);
  }
}

const SHOWN_BYTES = 64;

export class DescribingReader extends PartReader {
  fields: Field[] = [];

  override read<Value>(part: Part<Value>): Value {
    const offset = this.at;
    const value = super.read(part);
    this.add(part, offset, { value: String(value), ...part.explain?.(value) });
    return value;
  }

  override run(run: Run, length: number): Buffer {
    const offset = this.at;
    const bytes = super.run(run, length);
    const shown = length > SHOWN_BYTES ? { display: `${hex(bytes, 0, SHOWN_BYTES)}…` } : undefined;
    if (length > 0) this.add(run, offset, { value: hex(bytes), ...shown, ...run.explain?.(bytes) });
    return bytes;
  }

  override group<Value>({ name, meaning, role }: Label, declaration: (reader: PartReader) => Value): Value {
    const outer = this.fields;
    this.fields = [];
    const value = declaration(this);
    if (this.fields.length > 0) outer.push(group(name, this.fields, { meaning, role }));
    this.fields = outer;
    return value;
  }

  private add({ name, meaning, role }: Label, offset: number, shown: Partial<Field>): void {
    this.fields.push({ name, offset, length: this.at - offset, meaning, role, ...shown });
  }
}
