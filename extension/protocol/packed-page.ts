/**
 * A full page has over ten thousand fields, and on its way to the screen a message is cloned or
 * turned into JSON several times, and may cross a network. So the worker packs a page into a few
 * flat arrays, which pass as they are, and the webview unpacks it.
 */
import type { Field, PageState, PageView, RedoReplayStep } from '../../engine/api/protocol';

export interface PackedPage {
  /** UTF-8 JSON of a `Rest`, deflated. */
  rest: Uint8Array;
  /** For each field, depth first, a slot for each member. 0 is absent; anything else is one more than it stands for. Deflated. */
  slots: Uint8Array;
  slotBytes: 2 | 4;
  bytes: Uint8Array[];
}

/** Anything that has explained bytes in `layers`. */
interface Layered {
  layers: PageState[];
}

interface Rest<View> {
  view: View;
  /** Each distinct text once, and the links. */
  table: unknown[];
  /** How many top-level fields each layer has. */
  parts: number[];
}

/** The slots before `children` hold numbers; it holds a count; those after it hold places in the table. */
const SLOT: Record<keyof Field, number> = {
  offset: 0,
  length: 1,
  bit: 2,
  bits: 3,
  children: 4,
  name: 5,
  value: 6,
  meaning: 7,
  role: 8,
  label: 9,
  display: 10,
  detail: 11,
  link: 12,
};
const SLOTS = Object.keys(SLOT).length;
const SLOT_BY_NAME = new Map(Object.entries(SLOT));

/** `deflate` is passed in because the webview, which shares this module, has no zlib. */
export function packPage(view: Layered, deflate: (data: string | Uint16Array | Uint32Array) => Uint8Array): PackedPage {
  let slots = new Uint32Array(SLOTS * 4096);
  let end = 0;
  let largest = 0;
  const table = new Map<unknown, number>();
  const write = (field: Field): void => {
    const base = end;
    end += SLOTS;
    if (end > slots.length) slots = grown(slots);
    let children: Field[] = [];
    // Fields come in many shapes, and asking each for the members that it lacks is what takes the time.
    for (const name in field) {
      const value = field[name as keyof Field];
      const slot = SLOT_BY_NAME.get(name);
      if (value === undefined || slot === undefined) continue;
      let number: number;
      if (slot > SLOT.children) number = table.get(value) ?? table.set(value, table.size).size - 1;
      else number = slot < SLOT.children ? (value as number) : (children = value as Field[]).length;
      slots[base + slot] = number + 1;
      if (number > largest) largest = number;
    }
    for (const child of children) write(child);
  };
  for (const { fields } of view.layers) fields.forEach(write);
  const layers = view.layers.map((layer) => ({ ...layer, bytes: undefined, fields: undefined }));
  const parts = view.layers.map(({ fields }) => fields.length);
  const slotBytes = largest < 0xffff ? 2 : 4;
  return {
    rest: new Uint8Array(deflate(JSON.stringify({ view: { ...view, layers }, table: [...table.keys()], parts }))),
    slots: new Uint8Array(deflate(slotBytes === 2 ? new Uint16Array(slots.subarray(0, end)) : slots.subarray(0, end))),
    slotBytes,
    bytes: view.layers.map((layer) => new Uint8Array(layer.bytes)),
  };
}

function grown(slots: Uint32Array): Uint32Array<ArrayBuffer> {
  const larger = new Uint32Array(slots.length * 4);
  larger.set(slots);
  return larger;
}

async function inflate(bytes: Uint8Array): Promise<ArrayBuffer> {
  const source = new ReadableStream({ start: (stream) => (stream.enqueue(bytes), stream.close()) });
  return new Response(source.pipeThrough(new DecompressionStream('deflate'))).arrayBuffer();
}

export async function unpackPage<View extends Layered = PageView>({
  bytes,
  slotBytes,
  ...deflated
}: PackedPage): Promise<View> {
  const [rest, slotBuffer] = await Promise.all([inflate(deflated.rest), inflate(deflated.slots)]);
  const slots = slotBytes === 2 ? new Uint16Array(slotBuffer) : new Uint32Array(slotBuffer);
  const { view, table, parts } = JSON.parse(new TextDecoder().decode(rest)) as Rest<View>;
  let next = 0;
  const number = (at: number): number | undefined => (slots[at] === 0 ? undefined : slots[at] - 1);
  const listed = (at: number): never => (slots[at] === 0 ? undefined : table[slots[at] - 1]) as never;
  const read = (count: number): Field[] => {
    const fields: Field[] = [];
    while (fields.length < count) {
      const base = next;
      next += SLOTS;
      const members = number(base + SLOT.children);
      fields.push({
        offset: slots[base + SLOT.offset] - 1,
        length: slots[base + SLOT.length] - 1,
        bit: number(base + SLOT.bit),
        bits: number(base + SLOT.bits),
        name: listed(base + SLOT.name),
        value: listed(base + SLOT.value),
        meaning: listed(base + SLOT.meaning),
        role: listed(base + SLOT.role),
        label: listed(base + SLOT.label),
        display: listed(base + SLOT.display),
        detail: listed(base + SLOT.detail),
        link: listed(base + SLOT.link),
        children: members === undefined ? undefined : read(members),
      } satisfies Record<keyof Field, unknown>);
    }
    return fields;
  };
  return { ...view, layers: view.layers.map((layer, at) => ({ ...layer, bytes: bytes[at], fields: read(parts[at]) })) };
}

/** A step of a replay holds its page twice, and travels as two layers. */
export const stepAsLayers = ({ before, after, ...rest }: RedoReplayStep): Layered => ({
  ...rest,
  layers: [before, after],
});

export async function unpackStep(packed: PackedPage): Promise<RedoReplayStep> {
  const { layers, ...rest } = await unpackPage<Layered & Omit<RedoReplayStep, 'before' | 'after'>>(packed);
  return { ...rest, before: layers[0], after: layers[1] };
}
