/**
 * Writes engine/schema/charsets/code-tables.json by storing every code of every character set in a
 * real server and reading it back.
 *
 *   npx tsx test/tools/charset-tables.ts
 */
import { bytesOfSlot, firstSlots, LONG_CODES, REFUSED, type CodeTable } from '../../engine/schema/charsets/code-table';
import { packTable } from '../../engine/schema/charsets/packed-table';
import { startServer, type Server } from '../support/servers';
import { writeSchemaData } from './generated-file';
import { serverCodes, serverTexts } from './server-codes';

/** By the width of the longest code. GB 18030 reaches U+FFFF with its 39,420th four-byte code. */
const SLOT_COUNTS = [0, 0x100, LONG_CODES, LONG_CODES + 0x10000, LONG_CODES + 39420];

/** A code that any of the servers stores is accepted, and the first of them says what it means. */
async function codeTable(servers: Server[], charset: string, maxBytes: number): Promise<CodeTable> {
  const codePoints = new Uint16Array(SLOT_COUNTS[maxBytes]).fill(REFUSED);
  const slots = [...codePoints.keys()].filter((slot) => slot < 0x100 || slot >= 0x8000);
  const codes = slots.map((slot) => Buffer.from(bytesOfSlot(slot, maxBytes)));
  const answers = await Promise.all(servers.map((server) => serverTexts(server, charset, codes)));
  for (const [i, slot] of slots.entries()) {
    const texts = [...new Set(answers.map((all) => all[i]))].filter((text) => text !== undefined);
    if (texts.length > 1 || texts[0]?.length > 1) console.warn(charset, codes[i].toString('hex'), 'gives', texts);
    if (texts.length > 0) codePoints[slot] = texts[0].charCodeAt(0);
  }

  const first = firstSlots(codePoints);
  const mapped = [...first.keys()].filter((codePoint) => first[codePoint] >= 0);
  const slotOfCode = new Map(codes.map((code, i) => [code.toString('hex'), slots[i]]));
  const preferred = (await serverCodes(servers[0], charset, mapped)).flatMap((code, i) => {
    const slot = slotOfCode.get(code.toString('hex'))!;
    return slot !== first[mapped[i]] && codePoints[slot] === mapped[i] ? [slot] : [];
  });
  return { maxBytes, codePoints: packTable(codePoints), preferred };
}

async function main() {
  const [mysql, mariadb] = await Promise.all([startServer('mysql'), startServer('mariadb')]);
  const sets = await mysql.rows(`
    SELECT character_set_name, maxlen FROM information_schema.character_sets
    WHERE character_set_name NOT REGEXP '^(utf|ucs|binary)' ORDER BY 1`);
  const tables: Record<string, CodeTable> = {};
  for (const [name, maxBytes] of sets) {
    tables[name!] = await codeTable(name === 'gb18030' ? [mysql] : [mysql, mariadb], name!, Number(maxBytes));
  }
  await writeSchemaData('charsets/code-tables.json', tables);
  await Promise.all([mysql.stop(), mariadb.stop()]);
}

void main();
