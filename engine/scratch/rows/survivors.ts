import type { Job } from '../../bytes/job';
import { undoLogHeader } from '../../page/undo/headers';
import type { TransactionSystem } from '../transactions/transaction-system';
import { undoChanges, type TableById } from './rollback';

export interface Survivor {
  trxId: number;
  /** How many changes were undone. */
  changes: number;
}

/** Rolls back the transactions whose undo logs a crash left active, the latest first. */
export function* rollBackSurvivors(system: TransactionSystem, tableById: TableById): Job<Survivor[]> {
  for (const segment of system.segments) {
    for (const log of segment.unfinished.splice(0)) {
      const trxId = Number(undoLogHeader.trxId.read(system.undoSpace.page(log.page), log.offset));
      (system.writers.get(trxId) ?? system.revive(trxId)).logs.push({ segment, log });
    }
  }
  system.purgeView = system.oldestView();
  const survivors: Survivor[] = [];
  for (const transaction of [...system.writers.values()].sort((a, b) => b.id - a.id)) {
    const changes = yield* undoChanges(transaction, tableById, { undoNo: 0, continues: false });
    system.end(transaction);
    survivors.push({ trxId: transaction.id, changes });
  }
  return survivors;
}
