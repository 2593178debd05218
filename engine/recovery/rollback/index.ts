/**
 * Rollback, for crash recovery and for a running database alike.
 *
 *   finish(rollBack(context, { trxId, logs }, savepointUndoNo));   // to a savepoint, or a statement's start
 *   finish(rollBack(context, transaction)); releaseUndo(storage, transaction);
 */
export type { LogPlace, OpenTransaction, RollbackContext, RollbackIndex, RollbackTable } from './context';
export { entriesOf } from './secondary-entries';
export { releaseUndo, rollBack, type RollbackCounts } from './transaction';
export { undoChange } from './undo-change';
