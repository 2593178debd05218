/**
 * Writes the data in engine/schema/collations: ids and weights from real servers, and the weights of
 * utf8mb4_0900_ai_ci from Unicode's table (which Debian's python3-pyuca holds).
 *
 *   npx tsx test/tools/collation-tables.ts PATH/allkeys-9.0.0.txt
 */
import { readFileSync } from 'node:fs';
import { packTable } from '../../engine/schema/charsets/packed-table';
import { startServer, type Server } from '../support/servers';
import { writeSchemaData } from './generated-file';

/** MySQL keeps no more for one code point, which cuts only U+FDFA short. */
const MOST_ELEMENTS = 8;

async function listing(server: Server, sql: string): Promise<[string, string][]> {
  return (await server.rows(sql)).map(([key, name]) => [key!, name!.replace(/^utf8_/, 'utf8mb3_')]);
}

async function listedNames(mysql: Server, mariadb: Server) {
  const ids = 'SELECT id, collation_name FROM information_schema.collations WHERE id IS NOT NULL ORDER BY id';
  const [ofMysql, ofMariadb] = [await listing(mysql, ids), await listing(mariadb, ids)];
  const isShared = (entry: string[]) => [ofMysql, ofMariadb].every((all) => all.some((e) => `${e}` === `${entry}`));
  const defaults = await listing(
    mysql,
    `SELECT REPLACE(CONCAT(character_set_name, '.'), 'utf8.', 'utf8mb3.'), default_collate_name
     FROM information_schema.character_sets ORDER BY 1`,
  );
  return {
    defaults: Object.fromEntries(defaults.map(([charset, name]) => [charset.slice(0, -1), name])),
    shared: Object.fromEntries(ofMysql.filter(isShared)),
    MySQL: Object.fromEntries(ofMysql.filter((entry) => !isShared(entry))),
    MariaDB: Object.fromEntries(ofMariadb.filter((entry) => !isShared(entry))),
  };
}

/** MariaDB's sequence tables give the codes; the tests check the result against MySQL too. */
async function weights(mariadb: Server, collation: string) {
  const charset = collation.split('_')[0];
  const [source, last] = charset === 'utf8mb4' ? ['utf32', 0xffff] : [charset, 0xff];
  const character = `CONVERT(CHAR(seq USING ${source}) USING ${charset}) COLLATE ${collation}`;
  const rows = await mariadb.rows(`SELECT HEX(WEIGHT_STRING(${character})) FROM seq_0_to_${last} ORDER BY seq`);
  return [collation, packTable(rows.map(([weight]) => parseInt(weight!, 16)))];
}

function uca900(path: string) {
  const entries = [...readFileSync(path, 'utf8').matchAll(/^([0-9A-F]+) +; (\S+)/gm)]
    .map(([, codePoint, elements]) => ({
      codePoint: parseInt(codePoint, 16),
      primaries: [...elements.matchAll(/\[[.*](\w+)/g)]
        .slice(0, MOST_ELEMENTS)
        .map(([, primary]) => parseInt(primary, 16))
        .filter(Boolean),
    }))
    .sort((a, b) => a.codePoint - b.codePoint);
  return {
    planes: packTable(entries.map(({ codePoint }) => codePoint >> 16)),
    lows: packTable(entries.map(({ codePoint }) => codePoint & 0xffff)),
    weights: packTable([0, ...entries.flatMap(({ primaries }) => [...primaries, 0])]),
  };
}

async function main(allKeysPath: string) {
  await writeSchemaData('collations/uca900-weights.json', uca900(allKeysPath));
  const [mysql, mariadb] = await Promise.all([startServer('mysql'), startServer('mariadb')]);
  await writeSchemaData('collations/listed.json', await listedNames(mysql, mariadb));
  const weighted = ['ascii_general_ci', 'latin1_general_ci', 'latin1_swedish_ci', 'utf8mb4_general_ci'];
  const tables = await Promise.all(weighted.map((collation) => weights(mariadb, collation)));
  await writeSchemaData('collations/weights.json', Object.fromEntries(tables));
  await Promise.all([mysql.stop(), mariadb.stop()]);
}

void main(process.argv[2]);
