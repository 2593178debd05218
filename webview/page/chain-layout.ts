/** Where the records of a chain are drawn. Positions count cards from the left. */
import type { ChainRecord, RecordChain } from '../../engine/api/protocol';

export type ChainOrder = 'key' | 'heap';

export interface Card {
  record: ChainRecord;
  garbage: boolean;
  /** The position of the record that `next_record` leads to. */
  next?: number;
}

export interface Group {
  first: number;
  last: number;
  slot: number;
}

export function cardsOf({ records, garbage }: RecordChain, order: ChainOrder): Card[] {
  const all = [...records, ...garbage];
  const sorted = order === 'key' ? all : all.toSorted((a, b) => a.origin - b.origin);
  const positions = new Map(sorted.map((record, position) => [record, position]));
  const cards: Card[] = [];
  for (const list of [records, garbage]) {
    list.forEach((record, index) => {
      cards[positions.get(record)!] = { record, garbage: list === garbage, next: positions.get(list[index + 1]) };
    });
  }
  return cards;
}

/** In key order, the records that each slot owns. */
export function groupsOf({ records }: RecordChain): Group[] {
  const groups: Group[] = [];
  records.forEach(({ slot }, position) => {
    if (slot !== undefined) groups.push({ first: (groups.at(-1)?.last ?? -1) + 1, last: position, slot });
  });
  return groups;
}
