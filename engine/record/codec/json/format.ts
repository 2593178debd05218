/**
 * MySQL's binary JSON: a type byte, then a value. Numbers are little-endian. An array or object is
 *
 *   count, size in bytes, [key offset and length]…, [type and value offset]…, keys, values
 *
 * where counts, sizes and offsets take two bytes in a small one and four in a large one, and offsets count
 * from its start. A value that fits the room of an offset stands in its place. A partial update leaves gaps.
 */
export const JsonType = {
  smallObject: 0,
  largeObject: 1,
  smallArray: 2,
  largeArray: 3,
  literal: 4,
  int16: 5,
  uint16: 6,
  int32: 7,
  uint32: 8,
  int64: 9,
  uint64: 10,
  double: 11,
  string: 12,
  /** A value of an SQL type that JSON lacks: the type's number, a length and the bytes. */
  opaque: 15,
} as const;

export const LITERALS = ['null', 'true', 'false'];
export const KEY_LENGTH_WIDTH = 2;

/** The server's own limit on nested arrays and objects. */
export const JSON_DEPTH_LIMIT = 100;

export function isInline(type: number, offsetWidth: number): boolean {
  return type >= JsonType.literal && type <= (offsetWidth === 2 ? JsonType.uint16 : JsonType.uint32);
}
