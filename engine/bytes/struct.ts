/**
 * A structure is declared once, as a list of members, and the declaration gives the reader, the
 * writer and the overlay. Offsets follow from the widths, so none is stated twice.
 *
 *   const node = struct('List node', { role: 'pointer' }, { prev: u32('PREV', '…'), next: u32('NEXT', '…') });
 *   node.next.read(page, base);  node.next.write(writer, page, 7, base);  node.describe(page, base);
 *
 * `base` is where this instance lies; leave it out for a structure declared `at` its one place.
 */
import { group, type Explanation, type Field, type Role } from './field';
import type { PageWriter } from './page-writer';
import { hex } from './words';

/** A member at its place in a structure. Callers check that the structure lies within the bytes. */
export interface Placed<Value> {
  readonly name: string;
  /** From the base. Hot loops may read the bytes there themselves. */
  readonly offset: number;
  readonly width: number;
  read(bytes: Buffer, base?: number): Value;
  write(writer: PageWriter, bytes: Buffer, value: Value, base?: number): void;
  describe(bytes: Buffer, base?: number): Field;
}

export interface Member<Value> {
  readonly bits: number;
  place(bitOffset: number): Placed<Value>;
}

/** Says what a value means. `at` is where the member's bytes start. */
export type Explain<Value> = (value: Value, bytes: Buffer, at: number) => (Explanation & { role?: Role }) | undefined;

type Members = Record<string, Member<unknown>>;
type ValueOf<M> = M extends Member<infer Value> ? Value : never;
export type Values<M extends Members> = { [Key in keyof M]: ValueOf<M[Key]> };

export type Struct<M extends Members> = { readonly [Key in keyof M]: Placed<ValueOf<M[Key]>> } & {
  readonly start: number;
  readonly end: number;
  readonly byteLength: number;
  readAll(bytes: Buffer, base?: number): Values<M>;
  writeAll(writer: PageWriter, bytes: Buffer, values: Partial<Values<M>>, base?: number): void;
  /** One field for each member. */
  describeMembers(bytes: Buffer, base?: number): Field[];
  /** The members under one parent. */
  describe(bytes: Buffer, base?: number): Field;
};

export interface StructOptions {
  at?: number;
  role?: Role;
  meaning?: string;
}

export function struct<M extends Members>(name: string, options: StructOptions, members: M): Struct<M> {
  const { at: start = 0, ...extra } = options;
  let bitOffset = start * 8;
  const placed = Object.entries(members).map(([key, member]): [string, Placed<unknown>] => {
    bitOffset += member.bits;
    return [key, member.place(bitOffset - member.bits)];
  });
  const describeMembers = (bytes: Buffer, base = 0): Field[] =>
    placed.map(([, member]) => member.describe(bytes, base));
  return {
    ...Object.fromEntries(placed),
    start,
    end: bitOffset / 8,
    byteLength: bitOffset / 8 - start,
    readAll(bytes: Buffer, base = 0) {
      const values: Record<string, unknown> = {};
      for (const [key, member] of placed) values[key] = member.read(bytes, base);
      return values;
    },
    writeAll(writer: PageWriter, bytes: Buffer, values: Record<string, unknown>, base = 0) {
      for (const [key, member] of placed) if (values[key] !== undefined) member.write(writer, bytes, values[key], base);
    },
    describeMembers,
    describe: (bytes: Buffer, base = 0) => group(name, describeMembers(bytes, base), extra),
  } as Struct<M>;
}

/** How a whole-byte member is read, written and printed. */
export interface Encoding<Value> {
  width: number;
  read(bytes: Buffer, at: number): Value;
  write(writer: PageWriter, bytes: Buffer, at: number, value: Value): void;
  /** The field's value, or its children. */
  show(value: Value, bytes: Buffer, at: number): Partial<Field>;
}

export type MemberKind<Value> = (name: string, meaning: string, explain?: Explain<Value>) => Member<Value>;

/** Makes a new kind of member, such as `u32`. */
export function memberKind<Value>({ width, read, write, show }: Encoding<Value>): MemberKind<Value> {
  return (name, meaning, explain) => ({
    bits: width * 8,
    place(bitOffset) {
      const offset = bitOffset / 8;
      return {
        name,
        offset,
        width,
        read: (bytes, base = 0) => read(bytes, base + offset),
        write: (writer, bytes, value, base = 0) => write(writer, bytes, base + offset, value),
        describe(bytes, base = 0) {
          const at = base + offset;
          const value = read(bytes, at);
          return Object.assign(
            { name, offset: at, length: width, meaning },
            show(value, bytes, at),
            explain?.(value, bytes, at),
          );
        },
      };
    },
  });
}

function unsigned<Value extends number | bigint>(width: number, read: Encoding<Value>['read']): MemberKind<Value> {
  return memberKind<Value>({
    width,
    read,
    write: (writer, bytes, at, value) => writer.writeUint(bytes, at, width, value),
    show: (value) => ({ value: String(value) }),
  });
}

export const u8 = unsigned(1, (bytes, at) => bytes[at]);
export const u16 = unsigned(2, (bytes, at) => (bytes[at] << 8) | bytes[at + 1]);
export const u32 = unsigned(4, (bytes, at) => bytes.readUInt32BE(at));
export const u48 = unsigned(6, (bytes, at) => bytes.readUIntBE(at, 6));
export const u64 = unsigned(8, (bytes, at) => bytes.readBigUInt64BE(at));

export const i16 = memberKind<number>({
  width: 2,
  read: (bytes, at) => ((bytes[at] << 24) >> 16) | bytes[at + 1],
  write: (writer, bytes, at, value) => writer.writeUint(bytes, at, 2, value & 0xffff),
  show: (value) => ({ value: String(value) }),
});

/** A run of bytes, shown as hex. Reading gives a view, not a copy. */
export function raw(width: number, name: string, meaning: string, explain?: Explain<Buffer>): Member<Buffer> {
  return memberKind<Buffer>({
    width,
    read: (bytes, at) => bytes.subarray(at, at + width),
    write: (writer, bytes, at, value) => writer.writeBytes(bytes, at, value),
    show: (value) => ({ value: hex(value) }),
  })(name, meaning, explain);
}

/** A structure as a member of another. Its own members are reached with the member's offset as their base. */
export function nested<M extends Members>(inner: Struct<M>, explainAll?: Explain<Values<M>>): MemberKind<Values<M>> {
  return memberKind<Values<M>>({
    width: inner.byteLength,
    read: (bytes, at) => inner.readAll(bytes, at),
    write: (writer, bytes, at, values) => inner.writeAll(writer, bytes, values, at),
    show: (values, bytes, at) => ({ ...explainAll?.(values, bytes, at), children: inner.describeMembers(bytes, at) }),
  });
}

/** An unsigned member of up to 32 bits that need not start or end on a byte. */
export function bitField(bits: number, name: string, meaning: string, explain?: Explain<number>): Member<number> {
  return {
    bits,
    place(bitOffset) {
      const offset = Math.floor(bitOffset / 8);
      const bit = bitOffset - offset * 8;
      const width = Math.ceil((bit + bits) / 8);
      const unit = 2 ** (width * 8 - bit - bits);
      const range = 2 ** bits;
      const read = (bytes: Buffer, base = 0): number =>
        Math.floor(bytes.readUIntBE(base + offset, width) / unit) % range;
      return {
        name,
        offset,
        width,
        read,
        write(writer, bytes, value, base = 0) {
          const whole = bytes.readUIntBE(base + offset, width);
          writer.writeUint(bytes, base + offset, width, whole + (value - read(bytes, base)) * unit);
        },
        describe(bytes, base = 0) {
          const value = read(bytes, base);
          const field: Field = { name, offset: base + offset, length: width, bit, bits, value: String(value), meaning };
          return explain ? Object.assign(field, explain(value, bytes, field.offset)) : field;
        },
      };
    },
  };
}

/** Shows a code by its name. */
export function named(names: Record<number, string>): Explain<number> {
  return (value) => ({ display: names[value] ?? `${value}, not a known value` });
}
