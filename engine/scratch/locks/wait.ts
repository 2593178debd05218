import type { Work } from '../../query/table';
import { SqlError } from '../../sql/sql-error';

export const DEADLOCK = 1213;

export const deadlockError = (): SqlError =>
  new SqlError(DEADLOCK, 'Deadlock found when trying to get lock; try restarting transaction');

export const timeoutError = (): SqlError =>
  new SqlError(1205, 'Lock wait timeout exceeded; try restarting transaction');

let endedWaits = 0;

/** A statement's wait for a lock. Whoever drives the statement resumes it once the wait has ended. */
export class Wait {
  /** Statements resume in the order in which their waits ended; 0 while this one lasts. */
  turn = 0;
  private victim = false;

  /** `withdraw` takes the request out of its queue. */
  constructor(readonly withdraw: () => void) {}

  /** The lock is granted, or what it was for is gone. Either way the statement looks again. */
  end(): void {
    this.turn ||= ++endedWaits;
  }

  /** Ends the wait with a deadlock error. */
  sacrifice(): void {
    this.victim = true;
    this.end();
    this.withdraw();
  }

  *pass(): Work<void> {
    try {
      while (this.turn === 0) yield { lock: this };
    } finally {
      if (this.turn === 0) this.withdraw();
    }
    if (this.victim) throw deadlockError();
  }
}
