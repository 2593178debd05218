/** The tree has no selection of its own: each move changes the shared one, and the picture follows. */
import type { TreeNode } from '../../engine/api/protocol';
import { shift } from '../state/navigation';

export const selectPage = (page: number): void => shift({ page, selection: undefined });

export function selectEntry({ page, entries }: TreeNode, position: number): void {
  const { child, origin } = entries[position];
  if (child !== undefined) selectPage(child);
  else shift({ page, layer: undefined, selection: { offset: origin, name: 'record' } });
}
