/** The transactions that a crash left unfinished, as the undo slots show them. */
import { InputError } from '../../bytes/errors';
import type { Report } from '../../bytes/finding';
import { undoLogHeader, XID_OFFSET } from '../../page/undo/headers';
import { xid, xidText } from '../../page/undo/members';
import { SYSTEM_SPACE_ID, type Space, type Storage } from '../../storage';
import type { UndoSource } from '../../undo/chain';
import { slotLogs } from '../../undo/logs';
import { rollbackSegmentsOf, systemSlots, undoSpaceNumber, type UndoSpace } from '../../undo/rollback-segments';
import type { Tablespaces } from '../tablespaces';
import type { OpenTransaction } from './context';

export interface Unfinished extends OpenTransaction {
  /** Set if it is prepared: its name, as XA COMMIT takes it. */
  xid?: string;
  /** It creates, alters or drops a table (before MySQL 8). */
  changesDictionary: boolean;
}

/** The undo of a directory, read through the buffer pool. */
export class PooledUndo implements UndoSource {
  private readonly readers = new Map<number, UndoSpace>();
  private readonly spaceIds = new Map<number, number>([[0, SYSTEM_SPACE_ID]]);

  constructor(
    private readonly storage: Storage,
    private readonly spaces: Tablespaces,
  ) {
    const numbered = spaces
      .list()
      .flatMap(({ identity }) => (identity && undoSpaceNumber(identity.id) ? [identity.id] : []));
    for (const id of numbered) this.spaceIds.set(undoSpaceNumber(id) ?? 0, id);
    const system = this.reader(SYSTEM_SPACE_ID);
    if (system && numbered.length === 0)
      for (const { id, spaceId } of systemSlots(system)) this.spaceIds.set(id, spaceId);
  }

  /** The undo tablespaces that should be there and are not. MySQL 8 always has the first two. */
  missing(): string[] {
    const isMySql8 = this.reader(SYSTEM_SPACE_ID)?.format.hasSdi || [...this.spaceIds.values()].some(undoSpaceNumber);
    const absent = [...new Set(this.spaceIds.values())].filter((id) => !this.reader(id));
    return [
      ...absent.map((id) => (id === SYSTEM_SPACE_ID ? 'ibdata1' : `undo${String(id).padStart(3, '0')}`)),
      ...(isMySql8
        ? [1, 2].filter((nth) => !undoSpaceNumber(this.spaceIds.get(nth) ?? 0)).map((nth) => `undo_00${nth}`)
        : []),
    ];
  }

  spaceOf(segment: number): UndoSpace {
    const space = this.reader(this.spaceIds.get(segment) ?? -1);
    if (space) return space;
    throw new InputError(
      'file',
      `The undo of rollback segment ${segment} is missing. Put all undo files in the directory.`,
    );
  }

  /** The latest first. */
  unfinished(reportIn: (spaceId: number) => Report): Unfinished[] {
    const transactions = new Map<number, Unfinished>();
    for (const spaceId of new Set(this.spaceIds.values())) {
      const [reader, report] = [this.reader(spaceId), reportIn(spaceId)];
      if (!reader) continue;
      const logs = rollbackSegmentsOf(reader, this.reader(SYSTEM_SPACE_ID), report).flatMap((segment) =>
        slotLogs(segment, report),
      );
      for (const { trxId, state, page, offset } of logs.filter((log) => log.state !== 'cached')) {
        const transaction = transactions.get(trxId) ?? { trxId, logs: [], changesDictionary: false };
        transactions.set(trxId, transaction);
        const bytes = reader.page(page);
        transaction.logs.push({ space: this.spaces.open(spaceId) as Space, page, offset });
        transaction.changesDictionary ||=
          undoLogHeader.dictionaryChange.read(bytes, offset) !== 0 && !undoSpaceNumber(spaceId);
        if (state === 'prepared') transaction.xid = xidText(xid.readAll(bytes, offset + XID_OFFSET));
      }
    }
    return [...transactions.values()].sort((a, b) => b.trxId - a.trxId);
  }

  private reader(spaceId: number): UndoSpace | undefined {
    const space = this.readers.has(spaceId) ? undefined : this.spaces.open(spaceId);
    if (space) this.readers.set(spaceId, { ...this.storage.pool.pagesOf(space), spaceId });
    return this.readers.get(spaceId);
  }
}
