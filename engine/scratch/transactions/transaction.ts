import { directWriter } from '../../bytes/page-writer';
import type { UndoRecord } from '../../page/undo/record';
import { encodeUndoRecord } from '../../page/undo/record-writer';
import { rollPointer } from '../../record/system-columns';
import type { IsolationLevel } from '../../sql/statements/syntax';
import type { ReadView } from '../../undo/read-view';
import { Holdings, type LockOwner } from '../locks/lock';
import type { RollbackSegment } from './rollback-segment';
import type { TransactionSystem } from './transaction-system';
import type { UndoKind, UndoLog } from './undo-log';

export class Transaction implements LockOwner {
  /** 0 until it first writes, or reads with an exclusive lock. */
  id = 0;
  undoNo = 0;
  view?: ReadView;
  overwrites = false;
  readonly holdings = new Holdings();
  readonly locksGaps: boolean;
  readonly logs: { segment: RollbackSegment; log: UndoLog }[] = [];
  /** Assigned together with the id. */
  segment?: RollbackSegment;

  constructor(
    readonly system: TransactionSystem,
    readonly isolation: IsolationLevel,
    readonly readOnly = false,
  ) {
    this.locksGaps = isolation === 'REPEATABLE READ' || isolation === 'SERIALIZABLE';
  }

  /** What its consistent reads see. READ UNCOMMITTED sees everything. */
  readView(): ReadView | undefined {
    return this.isolation === 'READ UNCOMMITTED' ? undefined : (this.view ??= this.system.takeView(this.id));
  }

  endStatement(): void {
    this.overwrites = false;
    if (!this.locksGaps) this.view = undefined;
  }

  /** Logs a record that carries the present `undoNo`, and returns the roll pointer to it. */
  writeUndo(record: UndoRecord): Buffer {
    const { segment, log } = this.logFor(record.before ? 'update' : 'insert');
    const offset = log.append(encodeUndoRecord(record));
    this.undoNo++;
    const pointer = Buffer.allocUnsafe(rollPointer.byteLength).fill(0);
    const parts = { insert: Number(!record.before), segment: segment.id, page: log.lastPage, offset };
    rollPointer.writeAll(directWriter, pointer, parts);
    this.system.undoWritten?.(record, pointer);
    return pointer;
  }

  private logFor(kind: UndoKind): Transaction['logs'][number] {
    for (const entry of this.logs) if (entry.log.kind === kind) return entry;
    const segment = this.system.admitWriter(this);
    return this.logs[this.logs.push({ segment, log: segment.openLog(kind, this.id) }) - 1];
  }
}
