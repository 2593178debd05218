import { MiniTransaction, type RedoLog, type StorageObserver } from './mini-transaction';
import type { BufferPool } from './pool/buffer-pool';

/** A buffer pool and, unless changes go unlogged as in an offline recovery, a log. */
export class Storage {
  observer?: StorageObserver;
  /**
   * Why a mini-transaction stopped half-way. There is no undoing one, so its pages stay held and never
   * reach the disk, and nothing more may be changed.
   */
  failure?: unknown;
  /** By depth: a mini-transaction may run within another if they change different pages. */
  private readonly transactions: MiniTransaction[] = [];
  private depth = 0;

  constructor(
    readonly pool: BufferPool,
    readonly log?: RedoLog,
  ) {}

  /** Runs `work` as one mini-transaction. */
  change<Result>(work: (mtr: MiniTransaction) => Result): Result {
    if (this.failure) throw this.failure;
    if (this.depth === 0) this.log?.makeRoom();
    const mtr = (this.transactions[this.depth++] ??= new MiniTransaction(this.pool, this.log));
    mtr.observer = this.observer;
    try {
      const result = work(mtr);
      mtr.commit();
      mtr.release();
      return result;
    } catch (error) {
      if (mtr.hasChanges) this.failure ??= error;
      else mtr.release();
      throw error;
    } finally {
      this.depth--;
    }
  }
}
