import type { LockOwner, LockSet } from './lock';

const weight = ({ undoNo, holdings }: LockOwner): number => undoNo + holdings.count;

/**
 * Looks for a cycle of waits through the owner that has just begun to wait. Only two owners in it can be the
 * victim: that one, and the one that waits for it. The one with less to undo and fewer locks goes; on a tie, the newcomer.
 */
export function deadlockVictim(
  newcomer: LockOwner,
  blockersOf: (request: LockSet) => LockSet[],
): LockOwner | undefined {
  const seen = new Set<LockOwner>();
  const closerOfCycle = (waiter: LockOwner): LockOwner | undefined => {
    const { awaited } = waiter.holdings;
    if (!awaited || seen.has(waiter)) return undefined;
    seen.add(waiter);
    for (const { owner } of blockersOf(awaited)) {
      const closer = owner === newcomer ? waiter : closerOfCycle(owner);
      if (closer) return closer;
    }
    return undefined;
  };
  const closer = closerOfCycle(newcomer);
  return closer && (weight(closer) < weight(newcomer) ? closer : newcomer);
}
