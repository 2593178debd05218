/** The ways to colour the map. Each sorts the pages into the categories of its legend. */
import { clamp, grouped } from '../ui/format';
import { FREE, indexOf, STRUCTURE, UNKNOWN, type MapModel } from './model';

export type ColouringName = 'segment' | 'type' | 'fill' | 'age' | 'findings';

export interface Category {
  label: string;
  /** The name of a `--map-` colour. */
  tone: string;
  /** From 0 to 1. */
  strength: number;
  count?: number;
}

export interface Colouring {
  title: string;
  legend: Category[];
  categoryOf(page: number): Category;
}

const category = (label: string, tone: string, strength = 1): Category => ({ label, tone, strength });

const FREE_PAGE = category('Free', 'free');
const UNREAD = category('Not read yet', 'grey', 0.3);
/** For an index's leaf and non-leaf segment. */
const SEGMENT_TONES = [
  ['blue', 'cyan'],
  ['green', 'yellow'],
  ['purple', 'magenta'],
  ['orange', 'lime'],
];

const TYPE_TONES: [RegExp, string][] = [
  [/^(INDEX|INSTANT)$/, 'blue'],
  [/^RTREE$/, 'cyan'],
  [/^SDI/, 'purple'],
  [/LOB/, 'green'],
  [/^UNDO_LOG$/, 'orange'],
  [/^(FSP_HDR|XDES)$/, 'yellow'],
  [/^INODE$/, 'magenta'],
  [/^IBUF/, 'lime'],
  [/SYS$|^RSEG/, 'cyan'],
  [/^un/, 'fault'],
];

function bySegment(model: MapModel): Colouring {
  const names = model.map.segments.map(({ name }) => name);
  // The SDI comes first in a file, but the table's own index should have the first colour.
  const indexes = [...new Set(names.map(indexOf))].sort((a, b) => Number(/SDI$/.test(a)) - Number(/SDI$/.test(b)));
  const ranks = new Map(indexes.map((index, rank) => [index, rank]));
  const rankOf = (owner: number): number => ranks.get(indexOf(names[owner])) ?? 0;
  const toneOf = (owner: number): string => {
    if (owner < 0) return owner === UNKNOWN ? 'orange' : 'grey';
    const [name, rank] = [names[owner], rankOf(owner)];
    // A segment that belongs to no index has no partner, so it may take either tone of a pair.
    const second =
      name === indexOf(name) ? Math.floor(rank / SEGMENT_TONES.length) % 2 === 1 : name.endsWith('non-leaf');
    return SEGMENT_TONES[rank % SEGMENT_TONES.length][Number(second)];
  };
  const owners = [...[...names.keys()].sort((a, b) => rankOf(a) - rankOf(b) || b - a), STRUCTURE, UNKNOWN, FREE];
  const categories = new Map(
    owners
      .filter((owner) => model.counts.has(owner))
      .map((owner) => [
        owner,
        {
          ...(owner === FREE ? FREE_PAGE : category(model.ownerName(owner), toneOf(owner))),
          count: model.counts.get(owner),
        },
      ]),
  );
  return {
    title: 'Segments',
    legend: [...categories.values()],
    categoryOf: (page) => categories.get(model.ownerOf(page))!,
  };
}

/** A free page's content is stale, so it is free under every colouring. */
function ofPagesInUse(
  model: MapModel,
  title: string,
  legend: Category[],
  read: (page: number) => Category | undefined,
): Colouring {
  const categoryOf = (page: number): Category => (model.ownerOf(page) === FREE ? FREE_PAGE : (read(page) ?? UNREAD));
  return { title, legend: [...legend, FREE_PAGE], categoryOf };
}

function byType(model: MapModel): Colouring {
  const toneOf = (type: string): string => TYPE_TONES.find(([pattern]) => pattern.test(type))?.[1] ?? 'grey';
  const categories = new Map<string | undefined, Category>(
    [...model.types].sort().map((type) => [type, category(type, toneOf(type))]),
  );
  return ofPagesInUse(model, 'Page types', [...categories.values()], (page) =>
    categories.get(model.fact('types', page)),
  );
}

const STEPS = 5;
const ramp = (tone: string, label: (step: number) => string): Category[] =>
  Array.from({ length: STEPS }, (_, step) => category(label(step), tone, 0.28 + (0.72 * step) / (STEPS - 1)));
const stepOf = (fraction: number): number => clamp(Math.floor(fraction * STEPS), 0, STEPS - 1);

function byFill(model: MapModel): Colouring {
  const steps = ramp('green', (step) => `${(step * 100) / STEPS} to ${((step + 1) * 100) / STEPS}% full`);
  const other = category('Holds no records', 'grey', 0.6);
  return ofPagesInUse(model, 'Fill', [...steps.toReversed(), other], (page) => {
    const fill = model.fact('fills', page);
    return fill === undefined ? undefined : fill < 0 ? other : steps[stepOf(fill / 100)];
  });
}

function byAge(model: MapModel): Colouring {
  const { high } = model.lsns;
  const low = Math.min(model.lsns.low, high);
  const span = high - low + 1;
  const ends = ['Oldest, from', ...Array<string>(STEPS - 2).fill('From'), 'Newest, from'];
  const steps = ramp('orange', (step) => `${ends[step]} ${grouped(Math.ceil(low + (span * step) / STEPS))}`);
  const other = category('No LSN', 'grey', 0.6);
  return ofPagesInUse(model, 'LSN of the last change', [...steps.toReversed(), other], (page) => {
    const lsn = model.fact('lsns', page);
    return lsn === undefined ? undefined : lsn === 0 ? other : steps[stepOf((lsn - low) / span)];
  });
}

function byFindings(model: MapModel, flagged: Set<number>, verified: boolean): Colouring {
  const bad = { ...category('Has a finding', 'fault'), count: flagged.size };
  const rest = verified ? category('No finding', 'green', 0.45) : category('Not verified', 'grey', 0.5);
  const categoryOf = (page: number): Category =>
    flagged.has(page) ? bad : model.ownerOf(page) === FREE ? FREE_PAGE : rest;
  return { title: 'Pages', legend: [bad, rest, FREE_PAGE], categoryOf };
}

/** Those that need no detail are drawn from the descriptors alone. */
export const COLOURINGS: Record<ColouringName, { label: string; make: typeof byFindings; needsDetail?: boolean }> = {
  segment: { label: 'Segment', make: bySegment },
  type: { label: 'Type', make: byType, needsDetail: true },
  fill: { label: 'Fill', make: byFill, needsDetail: true },
  age: { label: 'Age', make: byAge, needsDetail: true },
  findings: { label: 'Findings', make: byFindings },
};
