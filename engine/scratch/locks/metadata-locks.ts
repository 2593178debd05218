/** A transaction keeps the definition of every table that it has used from changing until it ends. */
import type { Work } from '../../query/table';
import { deadlockError, Wait } from './wait';

const STRENGTH = { read: 0, write: 1, define: 2 };
export type TableUse = keyof typeof STRENGTH;

export interface MetadataLock {
  owner: object;
  table: string;
  use: TableUse;
  wait?: Wait;
}

export class MetadataLocks {
  private locks: MetadataLock[] = [];

  *acquire(owner: object, table: string, use: TableUse): Work<void> {
    if (this.of(owner).some((held) => held.table === table && STRENGTH[held.use] >= STRENGTH[use])) return;
    const request: MetadataLock = { owner, table, use };
    const blocked = this.blockersOf(request).length > 0;
    if (blocked && this.leadsTo(owner, request, new Set())) throw deadlockError();
    this.locks.push(request);
    if (blocked) yield* (request.wait = new Wait(() => this.drop((lock) => lock === request))).pass();
  }

  of(owner: object): MetadataLock[] {
    return this.locks.filter((lock) => lock.owner === owner);
  }

  releaseAll(owner: object): void {
    this.drop((lock) => lock.owner === owner);
  }

  /** A change of definition that waits goes before all who come to read or write. */
  blockersOf({ owner, table, use }: MetadataLock): MetadataLock[] {
    const others = this.locks.filter((other) => other.table === table && other.owner !== owner);
    return others.filter((other) => (use === 'define' ? !other.wait : other.use === 'define'));
  }

  private leadsTo(goal: object, request: MetadataLock, seen: Set<MetadataLock>): boolean {
    if (seen.has(request)) return false;
    seen.add(request);
    return this.blockersOf(request).some(
      ({ owner }) => owner === goal || this.of(owner).some((next) => next.wait && this.leadsTo(goal, next, seen)),
    );
  }

  private drop(matches: (lock: MetadataLock) => boolean): void {
    this.locks = this.locks.filter((lock) => !matches(lock));
    for (const lock of this.locks) {
      if (!lock.wait || this.blockersOf(lock).length > 0) continue;
      lock.wait.end();
      lock.wait = undefined;
    }
  }
}
