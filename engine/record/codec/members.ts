/** BIT, and ENUM and SET, which store the numbers of their members. All are big-endian and unsigned. */
import { hex, shortened } from '../../bytes/words';
import { BINARY, type Collation } from '../../schema/collation';
import type { Codec } from './codec';
import { fixedWidth, notAValue, readUnsigned, unsignedBytes, type FixedWidth } from './fixed-width';
import { parseBinary } from './string';

export function bitCodec(bits: number): Codec {
  const typeName = `BIT(${bits})`;
  const width = Math.ceil(bits / 8);
  return fixedWidth({
    typeName,
    width,
    form: 'binary',
    read: (bytes, at) => hex(bytes, at, at + width),
    encode(text) {
      const value = /^(0x[0-9a-f]+|0b[01]+|\d+)$/i.test(text.trim()) ? BigInt(text) : -1n;
      if (value >> BigInt(bits) !== 0n)
        throw notAValue(text, typeName, 'a number that fits, in decimal or as 0x and hex');
      return unsignedBytes(value, width);
    },
  });
}

/** The member with that very text, or else one that the collation takes for the same; -1 for none. */
function indexOfMember(text: string, members: string[], collation: Collation): number {
  const exact = members.indexOf(text);
  if (exact >= 0 || collation === BINARY) return exact;
  const folded = (member: string): string => (collation.name.endsWith('_ci') ? member.toLowerCase() : member);
  const wanted = folded(text.trimEnd());
  return members.findIndex((member) => folded(member) === wanted);
}

/** With the binary collation the members are binary strings, and print as such. */
function membersCodec(collation: Collation, codec: Omit<FixedWidth, 'form'>): Codec {
  if (collation !== BINARY) return fixedWidth({ ...codec, form: 'text' });
  return fixedWidth({
    ...codec,
    form: 'binary',
    read(bytes, at) {
      const text = codec.read(bytes, at);
      return text === undefined ? undefined : hex(Buffer.from(text));
    },
    encode: (text) => codec.encode(parseBinary(text).toString()),
  });
}

const listOf = (members: string[]): string => shortened(members.map((member) => JSON.stringify(member)).join(', '), 80);

/** Members count from 1. Outside strict mode a wrong value is stored as 0, and reads as the empty string. */
export function enumCodec(members: string[], collation: Collation): Codec {
  const width = members.length < 256 ? 1 : 2;
  const texts = ['', ...members];
  return membersCodec(collation, {
    typeName: `ENUM of ${members.length}`,
    width,
    read: (bytes, at) => texts[readUnsigned(bytes, at, width)],
    encode(text) {
      const number = indexOfMember(text, members, collation) + 1;
      if (number === 0 && text !== '') throw notAValue(text, 'ENUM', `one of ${listOf(members)}`);
      return unsignedBytes(number, width);
    },
  });
}

/** One bit for each member, the first in the lowest. */
export function setCodec(members: string[], collation: Collation): Codec {
  const width = members.length > 32 ? 8 : Math.ceil(members.length / 8);
  return membersCodec(collation, {
    typeName: `SET of ${members.length}`,
    width,
    read(bytes, at) {
      let text = '';
      for (let byte = 0; byte < width; byte++) {
        for (let bits = bytes[at + width - 1 - byte], member = byte * 8; bits !== 0; bits >>= 1, member++) {
          if ((bits & 1) === 0) continue;
          if (member >= members.length) return undefined;
          text = text === '' ? members[member] : `${text},${members[member]}`;
        }
      }
      return text;
    },
    encode(text) {
      let bits = 0n;
      for (const part of text === '' ? [] : text.split(',')) {
        const member = indexOfMember(part, members, collation);
        if (member < 0) throw notAValue(text, 'SET', `any of ${listOf(members)}, with commas between them`);
        bits |= 1n << BigInt(member);
      }
      return unsignedBytes(bits, width);
    },
  });
}
