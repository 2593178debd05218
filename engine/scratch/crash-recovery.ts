/** Opening after a crash: the same redo application as `recover`, but in place. */
import { InputError } from '../bytes/errors';
import { finish } from '../bytes/job';
import { applyRedo } from '../recovery/apply-redo';
import { findDataFiles } from '../recovery/data-files';
import type { RedoObserver } from '../recovery/redo-run';
import type { RedoReport } from '../recovery/report';
import { Tablespaces } from '../recovery/tablespaces';
import { blockHeader } from '../redo/layout';
import { blockStart, LOG_BLOCK_SIZE } from '../redo/lsn';
import { openLog } from '../redo/open';
import { throughDoublewrite } from './doublewrite';
import { LOG_BUFFER_SIZE } from './log/buffer';
import type { LogRing } from './log/ring';
import { SYSTEM_SPACE_NAME, type Spaces } from './spaces';

/** A power cut can leave holes in this much of the log's end. One further back is damage. */
const UNSYNCED_REACH = 4 * LOG_BUFFER_SIZE;

/** After a clean shutdown the log ends at its checkpoint. */
function isClean(ring: LogRing): boolean {
  const { lsn } = ring.checkpoint;
  return blockHeader.dataLength.read(ring.read(blockStart(lsn), LOG_BLOCK_SIZE)) === lsn % LOG_BLOCK_SIZE;
}

/** Brings the tablespaces up to the end of the log, durably. Undefined if the last shutdown was clean. */
export function recoverInPlace(own: Spaces, ring: LogRing, observer?: RedoObserver): RedoReport | undefined {
  if (isClean(ring)) return undefined;
  const { directory } = own;
  const system = own.open(SYSTEM_SPACE_NAME);
  const files = throughDoublewrite(own.files, system);
  const log = openLog(directory);
  const spaces = new Tablespaces(directory, findDataFiles(directory), { files });
  try {
    // What a killed process wrote may not be on disk yet, and no page may get ahead of the log.
    ring.sync();
    const { redo, findings } = finish(applyRedo(log, spaces, { observer }));
    const next = blockStart(Number(redo.end)) + LOG_BLOCK_SIZE;
    const isDamaged = ring.holds(next + UNSYNCED_REACH);
    const fault = findings.find(({ code }) => isDamaged || !/^redo-(block|gap)/.test(code));
    if (fault) {
      const cause = `${fault.file}: ${fault.message}`;
      throw new InputError('file', `${directory} cannot be recovered. ${cause} Use "recover" to save what is left.`);
    }
    // A space that the log does not change may still have unsynced pages.
    for (const { identity } of spaces.list()) {
      if (identity && spaces.open(identity.id)) spaces.release(identity.id);
    }
    ring.eraseStrayBlocks(next, UNSYNCED_REACH);
    return redo;
  } finally {
    log.close();
    spaces.close();
    own.close(system);
  }
}
