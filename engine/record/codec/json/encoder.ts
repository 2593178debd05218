/** JSON text to the bytes that MySQL 5.7 stores for it. */
import { notAValue } from '../fixed-width';
import { isInline, JSON_DEPTH_LIMIT, JsonType, KEY_LENGTH_WIDTH, LITERALS } from './format';

interface Encoded {
  type: number;
  bytes: Buffer;
}

interface Member extends Encoded {
  key?: Buffer;
}

/** Enough to split text that is known to be JSON. JSON.parse alone would round big integers and confuse 1 with 1.0. */
const TOKEN = /"[^"\\]*(?:\\.[^"\\]*)*"|[[\]{}]|[^\s,:[\]{}]+/g;
const SIGNED_TYPES = [
  [JsonType.int16, 2],
  [JsonType.int32, 4],
  [JsonType.int64, 8],
];

function littleEndian(value: number | bigint, width: number): Buffer {
  const bytes = Buffer.alloc(8);
  bytes.writeBigUInt64LE(BigInt.asUintN(64, BigInt(value)));
  return bytes.subarray(0, width);
}

function encodeNumber(token: string): Encoded {
  if (/^-?\d+$/.test(token)) {
    const value = BigInt(token);
    if (value >= 2n ** 32n && value < 2n ** 64n) return { type: JsonType.uint64, bytes: littleEndian(value, 8) };
    for (const [type, width] of SIGNED_TYPES) {
      if (BigInt.asIntN(width * 8, value) === value) return { type, bytes: littleEndian(value, width) };
    }
  }
  if (!Number.isFinite(Number(token))) throw notAValue(token, 'JSON', 'a number that fits a DOUBLE');
  const bytes = Buffer.alloc(8);
  bytes.writeDoubleLE(Number(token));
  return { type: JsonType.double, bytes };
}

const stringBytes = (token: string): Buffer => Buffer.from(JSON.parse(token) as string);

function encodeString(token: string): Encoded {
  const text = stringBytes(token);
  const length = [];
  let rest = text.length;
  for (; rest >= 0x80; rest >>>= 7) length.push(0x80 | (rest & 0x7f));
  return { type: JsonType.string, bytes: Buffer.concat([Buffer.of(...length, rest), text]) };
}

/** Undefined if offsets of this width cannot reach all of it. */
function layOut(members: Member[], width: number): Buffer | undefined {
  const keys = members.flatMap(({ key }) => key ?? []);
  const entries: Buffer[] = [];
  const data: Buffer[] = [];
  let size = 2 * width + keys.length * (width + KEY_LENGTH_WIDTH) + members.length * (1 + width);
  function append(bytes: Buffer): Buffer {
    data.push(bytes);
    size += bytes.length;
    return littleEndian(size - bytes.length, width);
  }
  for (const key of keys) entries.push(append(key), littleEndian(key.length, KEY_LENGTH_WIDTH));
  for (const { type, bytes } of members) {
    const field = isInline(type, width) ? littleEndian(bytes.readIntLE(0, bytes.length), width) : append(bytes);
    entries.push(Buffer.of(type), field);
  }
  if (size >= 256 ** width) return undefined;
  return Buffer.concat([littleEndian(members.length, width), littleEndian(size, width), ...entries, ...data]);
}

/** Keys sort by length, then by bytes. Of equal ones the first stays. */
function inKeyOrder(members: Member[]): Member[] {
  return members
    .sort((a, b) => a.key!.length - b.key!.length || a.key!.compare(b.key!))
    .filter((member, i, sorted) => i === 0 || !member.key!.equals(sorted[i - 1].key!));
}

export function encodeJson(text: string): Buffer {
  try {
    JSON.parse(text);
  } catch {
    throw notAValue(text, 'JSON', 'valid JSON text');
  }
  const tokens = text.match(TOKEN)!;
  let next = 0;

  function container(isObject: boolean, depth: number): Encoded {
    if (depth > JSON_DEPTH_LIMIT) throw notAValue(text, 'JSON', `at most ${JSON_DEPTH_LIMIT} levels of nesting`);
    let members: Member[] = [];
    while (tokens[next] !== (isObject ? '}' : ']')) {
      const key = isObject ? stringBytes(tokens[next++]) : undefined;
      if (key && key.length >= 256 ** KEY_LENGTH_WIDTH) throw notAValue(text, 'JSON', 'keys of under 64 KiB');
      members.push({ key, ...value(depth) });
    }
    next++;
    if (isObject) members = inKeyOrder(members);
    const small = layOut(members, 2);
    if (small) return { type: isObject ? JsonType.smallObject : JsonType.smallArray, bytes: small };
    return { type: isObject ? JsonType.largeObject : JsonType.largeArray, bytes: layOut(members, 4)! };
  }

  function value(depth: number): Encoded {
    const token = tokens[next++];
    if (token === '{' || token === '[') return container(token === '{', depth + 1);
    if (LITERALS.includes(token)) return { type: JsonType.literal, bytes: Buffer.of(LITERALS.indexOf(token)) };
    return token.startsWith('"') ? encodeString(token) : encodeNumber(token);
  }

  const { type, bytes } = value(0);
  return Buffer.concat([Buffer.of(type), bytes]);
}
