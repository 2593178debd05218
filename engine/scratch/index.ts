/**
 * The scratch database: MySQL 5.7's InnoDB, on a real data directory.
 *
 *   Scratch        runs statements on named connections, and resumes those whose lock wait has ended
 *   statements/    what each statement does; connections; system variables
 *   rows/          scans, inserts, updates, deletes, rollback and purge, across a table's indexes
 *   locks/         record and gap locks, deadlocks, metadata locks
 *   transactions/  ids, read views, undo logs, commit
 *   Database       the files: buffer pool, log, dictionary
 *
 *   const scratch = new Scratch(path);
 *   const outcomes = finish(scratch.execute('a', 'SELECT 1'));
 *   scratch.shutDown();
 */
export { isScratchDirectory } from './directory';
export { Scratch, type Outcome, type ScratchOptions } from './scratch';
export { runScript, scriptParts, scriptText } from './script';
export type { Connection } from './statements/connection';
export type { Transaction } from './transactions/transaction';
