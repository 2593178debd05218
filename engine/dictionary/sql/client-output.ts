/** What the mysql client prints around SHOW CREATE TABLE, and around what is typed into it. */

const TELLTALES =
  /^( *```| *\+-+\+-|\*+ \d+\. row \*|Create Table: |(mysql|(MariaDB|MySQL) \[.*\])> |\| .* \| CREATE TABLE )|\tCREATE TABLE [^\n]*\(/im;

/** Each keeps its line, so that errors still name the right one. A semicolon ends what came before. */
const WRAPPINGS: [RegExp, string][] = [
  // The header row, boxed or not.
  [/^[ |]*Table[ |\t]+Create Table[ |]*$/gm, ';'],
  // Boxed.
  [/^ *\+[-+]+\+ *$/gm, ';'],
  [/^ *\| [^|\n]* \| (?=CREATE )/gim, ';'],
  [/ \| *$/gm, ';'],
  // Vertical, from \G.
  [/^ *\*+ \d+\. row \*+ *$/gm, ';'],
  [/^ *Create (Table|View): /gim, ';'],
  // Markdown's fences.
  [/^ *```\w*$/gm, ';'],
  // Prompts.
  [/^(mysql|(MariaDB|MySQL) \[[^\]\n]*\])>/gim, ';'],
  [/^ {2,}(->|['"`]>)(?= |$)/gm, ''],
  [/^(Query OK, |\d+ rows? in set|ERROR \d+ \().*/gm, ';'],
];

/** In batch form a row is the table's name, a tab and the statement, whose line ends are escaped unless --raw was given. */
const BATCH_ROW = /^[^\t\n]*\t(CREATE TABLE [^\n]*)/gim;
const BATCH_ESCAPES: Record<string, string> = { n: '\n', t: '\t', 0: '\0' };

/** A file that is one row copied from a result grid: as MySQL Workbench quotes it, or as CSV. */
const WORKBENCH_ROW = /^\s*(?:#[^\n]*\s+)?'[^'\n]+', '(CREATE TABLE [^]*)'\s*$/;
const CSV_ROW = /^(?:"?Table"?[,;]"?Create Table"?\r?\n)?[^,;\n]+[,;]"(CREATE TABLE [^]*)"\s*$/;

const unescaped = (text: string): string =>
  text.replace(/\\(.)/g, (_, escaped: string) => BATCH_ESCAPES[escaped] ?? escaped);

/** The SQL within a client's output. Any other text comes back as it is. */
export function withoutClientOutput(text: string): string {
  const workbench = WORKBENCH_ROW.exec(text);
  if (workbench) return unescaped(workbench[1]);
  const csv = CSV_ROW.exec(text);
  if (csv) return csv[1].replaceAll('""', '"');
  if (!TELLTALES.test(text)) return text;
  const unwrapped = WRAPPINGS.reduce(
    (rest, [pattern, replacement]) => rest.replace(pattern, replacement),
    text.replaceAll('\r\n', '\n'),
  );
  return unwrapped.replace(BATCH_ROW, (row, statement: string) => {
    if (/^\s*(--|#|\t)/.test(row)) return row;
    if (!statement.includes('(\\n')) return `;${statement}`;
    return `;${unescaped(statement)};`;
  });
}
