import type { PageLabel, PoolFrame } from '../../engine/api/protocol';
import { contentOf, pageName } from '../scratch/machinery';
import { grouped } from '../ui/format';

export const FRAME_KINDS = {
  leaf: { label: 'Leaf', role: 'value' },
  branch: { label: 'Non-leaf', role: 'key' },
  undo: { label: 'Undo', role: 'hidden' },
  other: { label: 'Other', role: 'header' },
};

export function kindOf({ index, type }: PageLabel): keyof typeof FRAME_KINDS {
  if (index) return index.level === 0 ? 'leaf' : 'branch';
  return type === 'UNDO_LOG' ? 'undo' : 'other';
}

/** The few letters that fit under a page's number. */
export function shortName({ index, type }: PageLabel): string {
  if (!index) return type.replace(/^IBUF_|_LOG$|_HDR$/, '').toLowerCase();
  if (!index.table && index.name.startsWith('SYS_')) return 'dict';
  const name = index.table && /^(PRIMARY|GEN_CLUST_INDEX)$/.test(index.name) ? index.table : index.name;
  return `${index.level > 0 ? '▴' : ''}${name.replace(/^the /, '')}`;
}

export const seconds = (milliseconds: number): string => `${grouped(milliseconds / 1000)} s`;

export function stateOf({ dirty, firstUse }: PoolFrame): string {
  const use = firstUse === undefined ? 'Read ahead, and not used yet.' : `First used at ${seconds(firstUse)}.`;
  if (!dirty) return `Clean. ${use}`;
  return `Dirty from LSN ${dirty.oldestModification} to ${dirty.newestModification}. ${use}`;
}

export const describeFrame = (frame: PoolFrame): string => `${pageName(frame)}: ${contentOf(frame)}. ${stateOf(frame)}`;
