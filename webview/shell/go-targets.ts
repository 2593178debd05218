import { parseNumber } from '../../extension/protocol/numbers';

export type GoTarget = { label: string } & ({ page?: number; offset?: number; key?: undefined } | { key: string });

/** All that a text may mean, the likeliest first: `12`, `12:255`, `@255`, `=12`, or any other text as a key. */
export function goTargets(input: string, limits: { pages: number; pageSize: number; index?: string }): GoTarget[] {
  const text = input.trim();
  const below = (limit: number, digits: string): number | undefined => {
    const number = parseNumber(digits);
    return number !== undefined && number < limit ? number : undefined;
  };
  const targets: GoTarget[] = [];
  const [, pageText = '', offsetText] = /^(.*?)[:@](.*)$/.exec(text) ?? [];
  const page = below(limits.pages, offsetText === undefined ? text : pageText);
  const offset = below(limits.pageSize, offsetText ?? text);
  if (page !== undefined && offsetText === undefined) targets.push({ label: `Page ${page}`, page });
  if (offset !== undefined && pageText === '') targets.push({ label: `Byte ${offset} of this page`, offset });
  else if (offset !== undefined && page !== undefined)
    targets.push({ label: `Page ${page}, byte ${offset}`, page, offset });
  const key = text.replace(/^=\s*/, '');
  if (key !== '' && limits.index !== undefined) targets.push({ label: `Key ${key} in ${limits.index}`, key });
  return targets;
}
