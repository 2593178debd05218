import { TRX_SYS_PAGE, trxSysHeader } from '../../page/undo/trx-sys';
import type { Space, Storage } from '../../storage';

const STEP = 256;

/** The counter reaches its page only at every 256th value, and so starts well above what the page says. */
export class TransactionIds {
  /** The id that `take` gives next. */
  next: number;

  constructor(
    private readonly storage: Storage,
    private readonly system: Space,
  ) {
    const stored = Number(trxSysHeader.trxIdStore.read(storage.pool.fetch(system, TRX_SYS_PAGE).bytes));
    this.next = (Math.ceil(stored / STEP) + 2) * STEP;
  }

  take(): number {
    if (this.next % STEP === 0)
      this.storage.change((mtr) => {
        trxSysHeader.trxIdStore.write(mtr, mtr.page(this.system, TRX_SYS_PAGE), BigInt(this.next));
      });
    return this.next++;
  }
}
