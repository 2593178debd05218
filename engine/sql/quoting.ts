/** Names and texts as SQL, spelled as SHOW CREATE TABLE spells them. */

export function quoteName(name: string): string {
  return `\`${name.replaceAll('`', '``')}\``;
}

const ESCAPES: Record<string, string> = { '\0': '\\0', '\n': '\\n', '\r': '\\r', '\\': '\\\\', "'": "''" };

export function quoteString(text: string): string {
  return `'${text.replace(/[\0\n\r\\']/g, (character) => ESCAPES[character])}'`;
}
