import { counted } from '../../../bytes/words';
import type { OutlineNode } from '../../protocol';
import { usingLog } from './common';
import { fileInfo } from './overview';

function blockNode(block: number, label: string, description: string, kind: OutlineNode['kind'] = 'page'): OutlineNode {
  return { id: `block:${block}`, kind, label, description, target: { page: block }, hasChildren: false };
}

/** A log file's header, its checkpoints, and where each run of its records starts. */
export function logOutline(path: string): OutlineNode[] {
  const { creator, checkpoints, runs } = usingLog(path, (log) => fileInfo(log, log.files[0]));
  return [
    blockNode(0, 'File header', creator),
    ...checkpoints.map(({ block, state, lsn }, nth) =>
      blockNode(
        block,
        `Checkpoint ${nth + 1}`,
        state === 'valid' ? `LSN ${lsn}` : state,
        state === 'damaged' ? 'fault' : 'page',
      ),
    ),
    ...runs.map(({ firstBlock, blocks, lsn }) =>
      blockNode(firstBlock, 'Records', `${counted(blocks, 'block')} from LSN ${lsn}`, 'list'),
    ),
  ];
}
