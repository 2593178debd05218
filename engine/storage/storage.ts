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
  private readonly mtr: MiniTransaction;
  private running = false;

  constructor(
    readonly pool: BufferPool,
    readonly log?: RedoLog,
  ) {
    this.mtr = new MiniTransaction(pool, log);
  }

  /** Runs `work` as one mini-transaction or, within another, as a part of that one. */
  change<Result>(work: (mtr: MiniTransaction) => Result): Result {
    const { mtr } = this;
    if (this.failure) throw this.failure;
    if (this.running) return work(mtr);
    this.log?.makeRoom();
    this.running = true;
    mtr.observer = this.observer;
    try {
      const result = work(mtr);
      mtr.commit();
      mtr.release();
      return result;
    } catch (error) {
      if (mtr.hasChanges) this.failure = error;
      else mtr.release();
      throw error;
    } finally {
      this.running = false;
    }
  }
}
