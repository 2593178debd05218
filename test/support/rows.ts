/** A row as the command line prints it in JSON: the text protocol's strings, with binary values as 0x and hex. */
export type Row = (string | null)[];

export function parseJsonLines<T = Row>(text: string): T[] {
  return text
    .split('\n')
    .filter(Boolean)
    .map((line) => JSON.parse(line));
}
