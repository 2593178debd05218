/** A sequence of pages that the space map and the B+tree light up: a search's path, a query's reads, a statement's writes. */
import type { Highlight } from '../../extension/protocol/messages';
import { update, useStore } from './store';

export type { Highlight };

export const setHighlight = (highlight: Highlight | undefined): void => update({ highlight });

export const useHighlight = (): Highlight | undefined => useStore((state) => state.highlight);

/** For each page or extent of a sequence, where it first comes, counted from 1. */
export function ordinals(members: number[]): Map<number, number> {
  const first = new Map<number, number>();
  members.forEach((member, position) => first.has(member) || first.set(member, position + 1));
  return first;
}
