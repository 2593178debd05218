/** A read that takes no locks: of each row it gives the version that the transaction's read view sees. */
import type { Cursor } from '../../storage';
import { sees } from '../../undo/read-view';
import { trxIdOf } from '../../undo/version';
import type { SecondaryIndex } from './live-table';
import { maxTrxIdOf } from './record-locks';
import { TableScan, type Verdict } from './table-scan';
import { firstVersion, versionAt } from './versions';

export class ConsistentScan extends TableScan {
  private readonly view = this.transaction.readView();

  protected visit(cursor: Cursor): Verdict {
    if (this.range.isBeyond(cursor)) return 'end';
    return this.index ? this.visitEntry(this.index, cursor) : this.visitRow(cursor);
  }

  /** An entry has no versions. It can be taken at its word only if all who wrote to its page are visible. */
  private visitEntry(index: SecondaryIndex, entry: Cursor): Verdict {
    const trusted = !this.view || maxTrxIdOf(entry) < this.view.minTrxId;
    if ((trusted && entry.deleted) || this.isFilteredOut(entry)) return 'skip';
    if (trusted && this.request.indexOnly) return this.rowAt(entry);
    const row = this.rowOf(index, entry);
    if (!row) return 'skip';
    // A statement that waits for a lock may have changed the row, and not yet its entries.
    const isCertain = this.view && !entry.deleted && this.isVisible(row);
    if (isCertain) return this.visitRow(row);
    const version = this.visibleVersion(row);
    return version && !version.deleted && this.isEntryOf(index, entry, version) ? this.rowOfVersion(version) : 'skip';
  }

  private visitRow(row: Cursor): Verdict {
    if (this.isVisible(row)) return row.deleted ? 'skip' : this.rowAt(row);
    const version = this.visibleVersion(row);
    return version && !version.deleted ? this.rowOfVersion(version) : 'skip';
  }

  private isVisible(row: Cursor): boolean {
    return !this.view || sees(this.view, trxIdOf(row.page, row.locate()));
  }

  private visibleVersion(row: Cursor): ReturnType<typeof firstVersion> {
    const { view, transaction, table } = this;
    return firstVersion(transaction.system, table, versionAt(row), ({ trxId }) => !view || sees(view, trxId));
  }
}
