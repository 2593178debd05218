/**
 * A read of the newest rows, which locks every record that it looks at. As on a server, the engine does not know
 * where a range ends: it locks and fetches the first row beyond, and only then is told to stop.
 */
import type { ScanRequest } from '../../query/table';
import type { LockMode } from '../../sql/query/syntax';
import type { Cursor } from '../../storage';
import { trxIdOf } from '../../undo/version';
import { spotAt, type LockShape, type Spot } from '../locks/lock';
import type { LockOutcome } from '../locks/lock-table';
import { Wait } from '../locks/wait';
import type { Transaction } from '../transactions/transaction';
import type { LiveTable, SecondaryIndex } from './live-table';
import { intend, lockRecord } from './record-locks';
import { TableScan, type Verdict } from './table-scan';
import { firstVersion, versionAt } from './versions';

export class LockingScan extends TableScan {
  /** Below REPEATABLE READ: the locks to give up if the latest row is not wanted. */
  private releasable: Spot[] = [];
  private hasGivenRow = false;

  constructor(
    transaction: Transaction,
    table: LiveTable,
    request: ScanRequest,
    private readonly mode: LockMode,
  ) {
    super(transaction, table, request);
    intend(transaction, table, mode);
  }

  reject(): void {
    const { transaction, mode } = this;
    for (const spot of this.releasable.splice(0)) transaction.system.locks.release(transaction, spot, mode);
  }

  /**
   * Going backward, the first gap lies after the first record. Going forward, a search for the first record of a
   * leaf passes the supremum of the leaf before, and so locks a gap that it has no need of.
   */
  protected override opened(cursor: Cursor): void {
    if (!this.range.backward) return this.range.turnedPage ? this.lockGap(cursor) : undefined;
    const above = cursor.clone();
    above.next();
    this.lockGap(above);
  }

  protected override ranOut(cursor: Cursor): void {
    if (!this.range.backward) this.lockGap(cursor);
  }

  protected visit(cursor: Cursor): Verdict {
    const { range, index, request } = this;
    this.releasable = [];
    const beyond = range.isBeyond(cursor);
    if (beyond && request.range.equality && !(range.backward && this.hasGivenRow)) {
      this.lockGap(cursor);
      return 'end';
    }
    const recordOnly = !this.transaction.locksGaps || (range.isUnique && !cursor.deleted) || range.startsAt(cursor);
    const outcome = this.lock(cursor, recordOnly ? 'record' : 'next-key');
    if (outcome instanceof Wait) return this.insteadOfWaiting(cursor, beyond, outcome);
    if (!index) this.noteReleasable(outcome, cursor);
    if (cursor.deleted) return this.pass(!index && range.isUnique ? 'end' : 'skip');
    if (index && request.pushed && beyond) return 'end';
    if (index && this.isFilteredOut(cursor)) return 'skip';
    const row = index && (this.mode === 'exclusive' || !request.indexOnly) ? this.lockRow(index, cursor) : cursor;
    if (row instanceof Wait) return row;
    if (!row || row.deleted) return this.pass('skip');
    if (beyond) return this.pass('end');
    this.hasGivenRow = true;
    return this.rowAt(row);
  }

  private pass(verdict: 'skip' | 'end'): Verdict {
    this.reject();
    return verdict;
  }

  private lock(cursor: Cursor, shape: LockShape): LockOutcome {
    return lockRecord(this.transaction, this.table, cursor, this.mode, shape);
  }

  /** It never has to wait. */
  private lockGap(cursor: Cursor): void {
    if (this.transaction.locksGaps) this.lock(cursor, 'gap');
  }

  private lockRow(index: SecondaryIndex, entry: Cursor): Cursor | Wait | undefined {
    const row = this.rowOf(index, entry);
    if (!row) return undefined;
    const outcome = this.lock(row, 'record');
    if (outcome instanceof Wait) return outcome;
    this.noteReleasable(outcome, row, entry);
    return row;
  }

  /** Only a row's lock that was granted just now, with no wait, is ever given up, and its entry's along with it. */
  private noteReleasable(outcome: LockOutcome, row: Cursor, entry?: Cursor): void {
    const { locksGaps, id } = this.transaction;
    if (locksGaps || outcome !== 'granted' || trxIdOf(row.page, row.locate()) === id) return;
    this.releasable = entry ? [spotAt(entry), spotAt(row)] : [spotAt(row)];
  }

  /** A semi-consistent read: an UPDATE waits for a row only if it would want its last committed version. */
  private insteadOfWaiting(row: Cursor, beyond: boolean, wait: Wait): Verdict {
    const { semiConsistent } = this.request;
    const { system, locksGaps } = this.transaction;
    if (!semiConsistent || locksGaps || this.index || this.range.isUnique) return wait;
    const committed = firstVersion(system, this.table, versionAt(row), ({ trxId }) => !system.writers.has(trxId));
    const exists = committed !== undefined && !committed.deleted;
    let wanted = false;
    try {
      wanted = exists && !beyond && semiConsistent(this.rowOfVersion(committed).values);
    } finally {
      if (!wanted) wait.withdraw();
    }
    return wanted ? wait : exists && beyond ? 'end' : 'skip';
  }
}
