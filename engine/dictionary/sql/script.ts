/** The tables that a file of SQL defines: a dump, a script, or the pasted output of a client. */
import { splitStatements } from '../../sql/script';
import { positionAt, SCRIPT_START } from '../../sql/syntax-error';
import { TokenStream } from '../../sql/token-stream';
import { dialectOf, type SchemaContents, type SchemaHints } from '../schema-contents';
import { Catalog } from './catalog';
import { withoutClientOutput } from './client-output';
import { byteText, decodeStatement } from './encoding';

/** Anything larger is a dump, not a paste. */
const MAX_PASTE_BYTES = 16 * 2 ** 20;
/** No definition is this long; the rest of such a statement is not read, so it fails as cut short. */
const MAX_STATEMENT_BYTES = 4 * 2 ** 20;

const VERSION_COMMENT = String.raw`(?:/\*M?!\d*\s*)?`;
const DEFINITION = new RegExp(String.raw`^${VERSION_COMMENT}(CREATE|ALTER|DROP|RENAME|USE)\b`, 'i');
const SET_NAMES = /^(?:\/\*!\d*)?\s*SET\s+NAMES\s+['"]?(\w+)/i;
/** A dump changes this around each definition, and then restores it from a variable. */
const SET_CLIENT_CHARSET = /^(?:\/\*!\d*)?\s*SET\s+character_set_client\s*=\s*['"]?(\w*)/i;

/** How a statement, or an empty one, can start. A line that starts otherwise is prose or a client's chatter. */
const STATEMENT_START =
  /\/\*|;|(CREATE|ALTER|DROP|RENAME|INSERT|REPLACE|UPDATE|DELETE|SELECT|SET|LOAD|CALL|GRANT|PREPARE|DO|WITH|LOCK|UNLOCK|START|BEGIN|COMMIT|FLUSH|TRUNCATE|SHOW|USE)\b/iy;

export function readSqlSchema(bytes: Buffer, hints: SchemaHints): SchemaContents {
  const raw = byteText(bytes);
  const isDump = /^-- (MySQL|MariaDB) dump \d/m.test(raw.slice(0, 500));
  const script = isDump || raw.length > MAX_PASTE_BYTES ? raw : withoutClientOutput(raw);
  const catalog = new Catalog(dialectOf(hints));
  const notes = new Set<string>();
  let scriptCharset = '';
  let charset = '';
  let known = { offset: 0, position: SCRIPT_START };
  const statements = splitStatements(script, {
    skip: (start) => endOfNonDefinition(script, start, isDump),
    alwaysStarts: /[ \t]*CREATE\s+TABLE\s/,
  });
  for (const { start, end, unclosed } of statements) {
    const statement = script.slice(start, Math.min(end, start + MAX_STATEMENT_BYTES));
    scriptCharset = SET_NAMES.exec(statement)?.[1] ?? scriptCharset;
    charset = SET_CLIENT_CHARSET.exec(statement)?.[1] ?? charset;
    const isDefinition = DEFINITION.test(statement);
    if (!isDefinition && !unclosed) continue;
    const position = positionAt(script.slice(known.offset, start), start - known.offset, known.position);
    known = { offset: start, position };
    if (unclosed)
      notes.add(`The statement at line ${position.line} leaves a quote or comment open, so nothing after it was read.`);
    if (!isDefinition) continue;
    const { text, assumed } = decodeStatement(statement, (charset || scriptCharset).toLowerCase());
    if (assumed)
      notes.add(
        'The schema is not UTF-8 and names no encoding, so latin1 is assumed. If names look wrong, save it as UTF-8.',
      );
    catalog.run(new TokenStream(text, position));
  }
  const contents = catalog.contents();
  return { ...contents, notes: [...notes, ...contents.notes] };
}

/** Where text that starts at `start` and cannot define a table ends, if that is known without reading it. */
function endOfNonDefinition(script: string, start: number, isDump: boolean): number | undefined {
  if (isDump && script.startsWith('INSERT INTO ', start)) {
    // mysqldump escapes every line end within a value, whatever bytes the value holds.
    for (let at = script.indexOf('\n', start); at >= 0; at = script.indexOf('\n', at + 1)) {
      if (script[script[at - 1] === '\r' ? at - 2 : at - 1] === ';') return at;
    }
    return script.length;
  }
  STATEMENT_START.lastIndex = start;
  if (STATEMENT_START.test(script)) return undefined;
  if (script.startsWith('\xef\xbb\xbf', start)) return start + 3;
  const rest = /[\n;]/g;
  rest.lastIndex = start;
  return rest.exec(script)?.index ?? script.length;
}
