/** Asks a real server what it makes of character codes. */
import type { Server } from '../support/servers';

/** For each code, the text that the server gives for it, or undefined if it does not store it as one character. */
export async function serverTexts(server: Server, charset: string, codes: Buffer[]): Promise<(string | undefined)[]> {
  await server.query(`
    DROP TABLE IF EXISTS codes;
    CREATE TABLE codes (n INT, code VARBINARY(4), kept VARCHAR(4) CHARACTER SET ${charset}) ENGINE=MyISAM;
    INSERT INTO codes (n, code) VALUES ${codes.map((code, n) => `(${n},0x${code.toString('hex')})`)};
    UPDATE IGNORE codes SET kept = code`);
  const rows = await server.rows(`
    SELECT n, HEX(CONVERT(kept USING utf32)) FROM codes WHERE HEX(kept) = HEX(code) AND CHAR_LENGTH(kept) = 1`);
  const texts = new Array<string | undefined>(codes.length).fill(undefined);
  for (const [n, utf32] of rows) {
    texts[Number(n)] = String.fromCodePoint(...utf32!.match(/.{8}/g)!.map((digits) => parseInt(digits, 16)));
  }
  return texts;
}

/** For each character, the code that the server converts it to. */
export async function serverCodes(server: Server, charset: string, codePoints: number[]): Promise<Buffer[]> {
  await server.query(`
    DROP TABLE IF EXISTS points;
    CREATE TABLE points (n INT, point INT) ENGINE=MyISAM;
    INSERT INTO points VALUES ${codePoints.map((codePoint, n) => `(${n},${codePoint})`)}`);
  const rows = await server.rows(
    `SELECT HEX(CONVERT(CHAR(point USING utf32) USING ${charset})) FROM points ORDER BY n`,
  );
  return rows.map(([code]) => Buffer.from(code!, 'hex'));
}
