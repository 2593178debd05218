import type { PlanNode } from '../../engine/api/protocol';
import type { PlaceRequest } from '../../extension/protocol/messages';
import { showPlace } from '../scratch/places';

export interface Operator {
  node: PlanNode;
  depth: number;
}

/** The tree's nodes from top to bottom. */
export const operatorsOf = (node: PlanNode, depth = 0): Operator[] => [
  { node, depth },
  ...node.children.flatMap((child) => operatorsOf(child, depth + 1)),
];

/** Estimates and costs are fractions. */
export const rounded = (value: number): string =>
  value.toLocaleString('en-US', { maximumFractionDigits: value < 100 ? 1 : 0 });

/** Opens the table's file with the operator's pages lit. Without `to`, a map that is on show stays. */
export function showPages({ title, table }: PlanNode, to?: PlaceRequest): void {
  if (!table?.path || table.pages.length === 0) return;
  const steps = table.pages.map(({ page, index }) => ({ page, note: index }));
  // Where its first search ended: a leaf of the index that it goes by.
  const turn = table.pages.findIndex(({ index }) => index !== table.pages[0].index);
  showPlace({
    path: table.path,
    first: { name: 'highlight', highlight: { title: `Read by ${title}`, steps } },
    tab: 'btree',
    page: table.pages.at(turn < 0 ? -1 : turn - 1)!.page,
    ...(to ?? { stayOn: ['map'], preserveFocus: true }),
  });
}
