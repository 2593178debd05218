/** A queue for each locked record. A request waits for every conflicting lock ahead of it, granted or not. */
import type { LockMode } from '../../sql/query/syntax';
import type { WritableTree } from '../../storage';
import { deadlockVictim } from './deadlock';
import { coversGap, INDEX_END, mustWait, satisfies, setName } from './lock';
import type { LockOwner, LockSet, LockShape, Spot } from './lock';
import { deadlockError, Wait } from './wait';

/** `held` if the owner had no need of another lock. */
export type LockOutcome = 'held' | 'granted' | Wait;

const NO_LOCKS: readonly LockSet[] = [];

const shapeAt = ({ id }: Spot, shape: LockShape): LockShape =>
  id === INDEX_END && shape !== 'insert-intention' ? 'next-key' : shape;

export class LockTable {
  private readonly indexes = new Map<WritableTree, Map<string, LockSet[]>>();
  private serial = 0;

  /** Most changes meet an index with no locks at all, and need not name their record. */
  hasLocks(tree: WritableTree): boolean {
    return this.indexes.has(tree);
  }

  /** Throws SqlError 1213 if waiting would close a cycle, and this owner is the victim. */
  request(owner: LockOwner, spot: Spot, mode: LockMode, shape: LockShape): LockOutcome {
    const outcome = this.check(owner, spot, mode, shape);
    if (outcome) return outcome;
    this.add(owner, spot, mode, shape);
    return 'granted';
  }

  /** As `request`, for a change that will itself stand for the lock: if nothing is in its way, none is recorded. */
  check(owner: LockOwner, spot: Spot, mode: LockMode, shape: LockShape): LockOutcome | undefined {
    const claim = { owner, mode, shape: shapeAt(spot, shape) };
    const queue = this.queue(spot.tree, spot.id);
    if (queue.some((held) => satisfies(held, claim))) return 'held';
    if (!queue.some((other) => mustWait(claim, other, spot.id))) return undefined;
    return this.enqueue(this.newSet(owner, spot, mode, claim.shape), spot.id);
  }

  /** Records the lock that a transaction has on a record through having changed it. */
  makeExplicit(owner: LockOwner, spot: Spot): void {
    const claim = { owner, mode: 'exclusive', shape: 'record' } as const;
    if (!this.queue(spot.tree, spot.id).some((held) => satisfies(held, claim)))
      this.add(owner, spot, claim.mode, claim.shape);
  }

  /** Gives up one lock before the transaction ends. */
  release(owner: LockOwner, { tree, id }: Spot, mode: LockMode): void {
    const set = this.queue(tree, id).find((held) => held.owner === owner && held.mode === mode);
    if (set) this.leave(set, id);
  }

  releaseAll({ holdings }: LockOwner): void {
    for (const set of [...holdings.sets].reverse()) for (const id of set.ids) this.leave(set, id);
    holdings.sets.clear();
    holdings.open.clear();
    holdings.tables.clear();
  }

  /** A new record cuts a gap in two, and both parts stay locked. */
  inserted(spot: Spot, next: Spot): void {
    for (const { owner, mode, shape } of this.queue(next.tree, next.id))
      if (coversGap(shape)) this.add(owner, spot, mode, 'gap');
  }

  /** The locks on a record that leaves its tree pass to the gap that takes its place. Its waiters look again. */
  removed({ tree, id }: Spot, next: Spot): void {
    const queue = this.queue(tree, id);
    for (const { owner, mode, shape } of queue) {
      // Below REPEATABLE READ only the locks of a duplicate check must outlive their record.
      const guardsKey = mode === (owner.overwrites ? 'exclusive' : 'shared');
      if (shape !== 'insert-intention' && (owner.locksGaps || guardsKey)) this.add(owner, next, mode, 'gap');
    }
    for (const set of queue) {
      set.ids.delete(id);
      this.stopWaiting(set);
    }
    this.store(tree, id, []);
  }

  /** A record's key has changed its bytes but not its place, as from 'a' to 'A'. */
  respelled(id: string, { tree, id: newId }: Spot): void {
    const queue = [...this.queue(tree, id)];
    for (const { ids } of queue) if (ids.delete(id)) ids.add(newId);
    this.store(tree, id, []);
    this.store(tree, newId, queue);
  }

  /** A record has been deleted and inserted again. InnoDB moves each waiting request out and back, and counts both. */
  relocated({ tree, id }: Spot): void {
    for (const { owner, wait } of this.queue(tree, id)) if (wait) owner.holdings.abandoned += 2;
  }

  /** Whether anybody has a lock there, or waits for one. */
  isLocked({ tree, id }: Spot): boolean {
    return this.queue(tree, id).length > 0;
  }

  /** Gives up a lock that lasts only for a statement, and no longer counts it. */
  forget(owner: LockOwner, { tree, id }: Spot): void {
    const set = this.queue(tree, id).find((held) => held.owner === owner);
    if (set && owner.holdings.sets.delete(set)) this.leave(set, id);
  }

  /** The locks that a request waits for. */
  blockersOf(request: LockSet): LockSet[] {
    const [id] = request.ids;
    const queue = this.queue(request.tree, id);
    return queue.slice(0, queue.indexOf(request)).filter((other) => mustWait(request, other, id));
  }

  private queue(tree: WritableTree, id: string): readonly LockSet[] {
    return this.indexes.get(tree)?.get(id) ?? NO_LOCKS;
  }

  private store(tree: WritableTree, id: string, queue: LockSet[]): void {
    const queues = this.indexes.get(tree) ?? new Map<string, LockSet[]>();
    if (queue.length > 0) queues.set(id, queue);
    else queues.delete(id);
    if (queues.size > 0) this.indexes.set(tree, queues);
    else this.indexes.delete(tree);
  }

  private newSet(owner: LockOwner, spot: Spot, mode: LockMode, shape: LockShape): LockSet {
    const set = { owner, tree: spot.tree, mode, shape, serial: this.serial++, ids: new Set<string>() };
    const name = setName(spot, mode, shape);
    owner.holdings.sets.add(set);
    if (!this.openSet(owner, name)) owner.holdings.open.set(name, set);
    return set;
  }

  private openSet({ holdings }: LockOwner, name: string): LockSet | undefined {
    const set = holdings.open.get(name);
    return set && !set.wait && holdings.sets.has(set) ? set : undefined;
  }

  /** Joining an older set would jump the queue, so that is done only where nobody waits. */
  private add(owner: LockOwner, spot: Spot, mode: LockMode, wanted: LockShape): void {
    const shape = shapeAt(spot, wanted);
    const contended = this.queue(spot.tree, spot.id).some(({ wait }) => wait);
    const older = contended ? undefined : this.openSet(owner, setName(spot, mode, shape));
    this.join(older ?? this.newSet(owner, spot, mode, shape), spot.id);
  }

  private join(set: LockSet, id: string): void {
    if (set.ids.has(id)) return;
    set.ids.add(id);
    const queue = [...this.queue(set.tree, id), set];
    this.store(set.tree, id, queue.sort(bySerial));
  }

  private leave(set: LockSet, id: string): void {
    const rest = this.queue(set.tree, id).filter((other) => other !== set);
    set.ids.delete(id);
    this.store(set.tree, id, rest);
    for (const other of rest) if (other.wait && this.blockersOf(other).length === 0) this.stopWaiting(other);
  }

  /** A victim's own request may be all that was in the way. */
  private enqueue(request: LockSet, id: string): LockOutcome {
    const { owner } = request;
    const wait = new Wait(() => {
      owner.holdings.awaited = undefined;
      owner.holdings.sets.delete(request);
      for (const current of request.ids) this.leave(request, current);
    });
    request.wait = wait;
    owner.holdings.awaited = request;
    this.join(request, id);
    for (;;) {
      const victim = deadlockVictim(owner, (awaited) => this.blockersOf(awaited));
      if (!victim) return request.wait ?? 'granted';
      victim.holdings.awaited?.wait?.sacrifice();
      if (victim === owner) throw deadlockError();
    }
  }

  private stopWaiting(set: LockSet): void {
    if (!set.wait) return;
    set.wait.end();
    set.wait = set.owner.holdings.awaited = undefined;
  }
}

const bySerial = (a: LockSet, b: LockSet): number => a.serial - b.serial;
