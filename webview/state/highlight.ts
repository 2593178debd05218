/** A sequence of pages that the space map and the B+tree light up: a search's path, a query's reads, a statement's writes. */
import { update, useStore } from './store';

export interface Highlight {
  title: string;
  /** In order. A page may come more than once. */
  steps: { page: number; note?: string }[];
}

export const setHighlight = (highlight: Highlight | undefined): void => update({ highlight });

export const useHighlight = (): Highlight | undefined => useStore((state) => state.highlight);

/** For each page or extent of a sequence, where it first comes, counted from 1. */
export function ordinals(members: number[]): Map<number, number> {
  const first = new Map<number, number>();
  members.forEach((member, position) => first.has(member) || first.set(member, position + 1));
  return first;
}
