/**
 * A full page has over ten thousand fields, and on its way to the screen a message is cloned or
 * turned into JSON four times. So the worker packs a page into a few flat arrays, which pass as
 * they are, and the webview unpacks it.
 */
import type { Field, PageView } from '../../engine/api/protocol';

export interface PackedPage {
  /** UTF-8 JSON of a `Rest`. */
  rest: Uint8Array;
  /** For each field, depth first: a mask of the KEYS that it has, then a number for each. */
  numbers: Uint32Array;
  bytes: Uint8Array[];
}

interface Rest {
  view: PageView;
  /** Each distinct text once, and the links. */
  table: unknown[];
}

const STORED: Record<keyof Field, 'number' | 'table' | 'children'> = {
  name: 'table',
  offset: 'number',
  length: 'number',
  bit: 'number',
  bits: 'number',
  value: 'table',
  meaning: 'table',
  role: 'table',
  label: 'table',
  display: 'table',
  detail: 'table',
  link: 'table',
  children: 'children',
};
const KEYS = Object.keys(STORED) as (keyof Field)[];
const WAYS = Object.values(STORED);

export function packPage(view: PageView): PackedPage {
  const numbers: number[] = [];
  const table = new Map<unknown, number>();
  const intern = (value: unknown): number => table.get(value) ?? table.set(value, table.size).size - 1;
  const write = (fields: Field[]): void => {
    numbers.push(fields.length);
    for (const field of fields) {
      const mask = numbers.push(0) - 1;
      for (let key = 0; key < KEYS.length; key++) {
        const value = field[KEYS[key]];
        if (value === undefined) continue;
        numbers[mask] |= 1 << key;
        if (WAYS[key] === 'children') write(value as Field[]);
        else numbers.push(WAYS[key] === 'number' ? (value as number) : intern(value));
      }
    }
  };
  for (const layer of view.layers) write(layer.fields);
  const layers = view.layers.map((layer) => ({ ...layer, bytes: undefined, fields: undefined }));
  return {
    rest: new TextEncoder().encode(JSON.stringify({ view: { ...view, layers }, table: [...table.keys()] })),
    numbers: new Uint32Array(numbers),
    bytes: view.layers.map((layer) => new Uint8Array(layer.bytes)),
  };
}

export function unpackPage({ rest, numbers, bytes }: PackedPage): PageView {
  const { view, table } = JSON.parse(new TextDecoder().decode(rest)) as Rest;
  let at = 0;
  const read = (): Field[] => {
    const fields: unknown[] = [];
    for (let count = numbers[at++]; count > 0; count--) {
      const field: Record<string, unknown> = {};
      for (let mask = numbers[at++], key = 0; mask !== 0; mask >>= 1, key++) {
        if ((mask & 1) === 0) continue;
        if (WAYS[key] === 'children') field[KEYS[key]] = read();
        else field[KEYS[key]] = WAYS[key] === 'number' ? numbers[at++] : table[numbers[at++]];
      }
      fields.push(field);
    }
    return fields as Field[];
  };
  return { ...view, layers: view.layers.map((layer, index) => ({ ...layer, bytes: bytes[index], fields: read() })) };
}
