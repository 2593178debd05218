import { DamageError } from '../../../bytes/errors';
import { UTF8MB4 } from '../../../schema/charset';
import { doubleText } from '../float-text';
import { checkPrintable } from '../string';
import { isInline, JSON_DEPTH_LIMIT, JsonType, KEY_LENGTH_WIDTH, LITERALS } from './format';
import { opaqueText, SqlType } from './opaque';

/** Where MySQL 5.7 differs from later versions. */
export interface JsonStyle {
  /** A whole double has no `.0` to tell it from an integer. */
  bareDoubles: boolean;
  /** An opaque VAR_STRING prints as base64, not as a string. */
  opaqueStrings: boolean;
}

/** Prints one document. Each method takes the place of a value and the end of whatever holds it. */
class JsonPrinter {
  /**
   * No two values share bytes, so a sound document cannot hold more than its length. Counting what is
   * read stops offsets that loop, or that name one value many times, after linear work.
   */
  private unread: number;

  constructor(
    private readonly bytes: Buffer,
    private readonly start: number,
    end: number,
    private readonly style: JsonStyle,
  ) {
    this.unread = end - start;
  }

  value(type: number, at: number, end: number, depth: number): string {
    const { bytes } = this;
    switch (type) {
      case JsonType.smallObject:
      case JsonType.largeObject:
      case JsonType.smallArray:
      case JsonType.largeArray:
        return this.container(type, at, end, depth + 1);
      case JsonType.literal:
        return LITERALS[bytes[this.within(at, 1, end)]] ?? this.fail('an unknown literal', at);
      case JsonType.int16:
        return `${bytes.readInt16LE(this.within(at, 2, end))}`;
      case JsonType.uint16:
        return `${bytes.readUInt16LE(this.within(at, 2, end))}`;
      case JsonType.int32:
        return `${bytes.readInt32LE(this.within(at, 4, end))}`;
      case JsonType.uint32:
        return `${bytes.readUInt32LE(this.within(at, 4, end))}`;
      case JsonType.int64:
        return `${bytes.readBigInt64LE(this.within(at, 8, end))}`;
      case JsonType.uint64:
        return `${bytes.readBigUInt64LE(this.within(at, 8, end))}`;
      case JsonType.double:
        return this.double(this.within(at, 8, end));
      case JsonType.string:
        return this.counted(at, end);
      case JsonType.opaque:
        return this.counted(at + 1, end, bytes[this.within(at, 1, end)]);
      default:
        return this.fail(`the unknown type ${type}`, at);
    }
  }

  private container(type: number, at: number, outerEnd: number, depth: number): string {
    if (depth > JSON_DEPTH_LIMIT) this.fail(`more than ${JSON_DEPTH_LIMIT} levels of nesting`, at);
    const { bytes } = this;
    const isObject = type <= JsonType.largeObject;
    const width = type === JsonType.largeObject || type === JsonType.largeArray ? 4 : 2;
    const count = bytes.readUIntLE(this.within(at, 2 * width, outerEnd), width);
    const size = bytes.readUIntLE(at + width, width);
    const end = this.within(at, size, outerEnd) + size;
    let keyEntry = at + 2 * width;
    let valueEntry = keyEntry + (isObject ? count * (width + KEY_LENGTH_WIDTH) : 0);
    this.consume(at, valueEntry + count * (1 + width) - at, end);

    let text = '';
    for (let i = 0; i < count; i++, keyEntry += width + KEY_LENGTH_WIDTH, valueEntry += 1 + width) {
      if (i > 0) text += ', ';
      if (isObject) {
        text += `${this.string(at + bytes.readUIntLE(keyEntry, width), bytes.readUInt16LE(keyEntry + width), end)}: `;
      }
      const valueType = bytes[valueEntry];
      const valueAt = isInline(valueType, width) ? valueEntry + 1 : at + bytes.readUIntLE(valueEntry + 1, width);
      text += this.value(valueType, valueAt, end, depth);
    }
    return isObject ? `{${text}}` : `[${text}]`;
  }

  private double(at: number): string {
    const value = this.bytes.readDoubleLE(at);
    if (!Number.isFinite(value)) this.fail('a number that is not finite', at);
    const text = doubleText(value);
    return this.style.bareDoubles || /[.e]/.test(text) ? text : `${text}.0`;
  }

  /** A string or an opaque value, after a length with seven bits in each byte, lowest first. */
  private counted(at: number, end: number, sqlType?: number): string {
    let length = 0;
    for (let shift = 0, more = true; more; shift += 7) {
      if (shift > 28) this.fail('a length of more than five bytes', at);
      const byte = this.bytes[this.within(at++, 1, end)];
      length += (byte & 0x7f) * 2 ** shift;
      more = byte >= 0x80;
    }
    const isString = sqlType === undefined || (sqlType === SqlType.varString && !this.style.opaqueStrings);
    if (isString) return this.string(at, length, end);
    this.consume(at, length, end);
    return opaqueText(sqlType, this.bytes.subarray(at, at + length));
  }

  private string(at: number, length: number, end: number): string {
    this.consume(at, length, end);
    return JSON.stringify(UTF8MB4.decode(this.bytes, at, at + length));
  }

  private consume(at: number, length: number, end: number): void {
    this.within(at, length, end);
    this.unread -= length;
    if (this.unread < 0) this.fail('values that overlap', at);
  }

  private within(at: number, length: number, end: number): number {
    if (at + length > end) this.fail('a value that runs past its end', at);
    return at;
  }

  private fail(found: string, at: number): never {
    throw new DamageError(`Expected binary JSON, but found ${found} at byte ${at - this.start} of the value.`, {
      code: 'invalid-json',
    });
  }
}

/** Outside strict mode a NOT NULL column can be left with no bytes, which read as null. */
export function jsonText(bytes: Buffer, start: number, end: number, style: JsonStyle): string {
  checkPrintable(end - start);
  return start === end ? 'null' : new JsonPrinter(bytes, start, end, style).value(bytes[start], start + 1, end, 0);
}
