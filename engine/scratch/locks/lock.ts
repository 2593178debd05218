/**
 * A lock on a record of an index, on the gap before it, or on both. InnoDB names the record by its page
 * and heap number, and moves locks whenever records move. We name it by its key, which never moves.
 */
import { keyIdentity, keyOf, type Key } from '../../record/key';
import type { LockMode } from '../../sql/query/syntax';
import type { Cursor, WritableTree } from '../../storage';
import type { Wait } from './wait';

export type LockShape = 'next-key' | 'record' | 'gap' | 'insert-intention';

/** Stands for the supremum of the last leaf, so it has only a gap. No key's identity is empty. */
export const INDEX_END = '';

/** Stands for a table's AUTO-INC lock, which queues and deadlocks like that of a record of its clustered index. */
export const AUTO_INC = 'auto-inc';

export interface Spot {
  tree: WritableTree;
  /** A key's identity, INDEX_END or AUTO_INC. */
  id: string;
  /** Where the record was when it was named. */
  page: number;
}

export function spotAt(cursor: Cursor): Spot {
  const id = cursor.onRecord ? keyIdentity(keyOf(cursor.page, cursor.locate())) : INDEX_END;
  return { tree: cursor.tree, id, page: cursor.pageNo };
}

/** The record that follows, whose gap a new record there would fall into. */
export function spotAfter(cursor: Cursor): Spot {
  const next = cursor.clone();
  next.next();
  return spotAt(next);
}

export function keyOfSpot(id: string): Key {
  const key: Key = [];
  for (let at = 0; at < id.length;) {
    const start = id[at] === '-' ? at + 1 : id.indexOf(':', at) + 1;
    const end = id[at] === '-' ? start : start + Number(id.slice(at, start - 1));
    key.push(id[at] === '-' ? null : Buffer.from(id.slice(start, end), 'latin1'));
    at = end;
  }
  return key;
}

/** One owner's locks of one kind on one page: what InnoDB keeps in one lock structure. */
export interface LockSet {
  owner: LockOwner;
  tree: WritableTree;
  mode: LockMode;
  shape: LockShape;
  /** A record's queue is in the order in which the sets were made. */
  serial: number;
  ids: Set<string>;
  /** While this is set there is one id, and its lock is only requested. */
  wait?: Wait;
}

export const setName = ({ tree, page }: Spot, mode: LockMode, shape: LockShape): string =>
  `${tree.space.id} ${page} ${mode} ${shape}`;

/** What a transaction holds. */
export class Holdings {
  readonly sets = new Set<LockSet>();
  /** By index, page and kind: the set that further such locks join. */
  readonly open = new Map<string, LockSet>();
  /** Intention locks, by table name. They conflict only with locks on whole tables, which no statement takes. */
  readonly tables = new Map<string, LockMode[]>();
  awaited?: LockSet;
  /** The lock structures that InnoDB would have left empty behind a request, as its record moved. */
  abandoned = 0;

  get count(): number {
    return this.sets.size + this.abandoned + [...this.tables.values()].flat().length;
  }

  intend(table: string, mode: LockMode): void {
    const modes = this.tables.get(table) ?? [];
    if (!modes.includes(mode) && !modes.includes('exclusive')) this.tables.set(table, [...modes, mode]);
  }
}

export interface LockOwner {
  readonly holdings: Holdings;
  /** How many changes a rollback would undo. */
  readonly undoNo: number;
  /** From REPEATABLE READ up. */
  readonly locksGaps: boolean;
  /** Its statement is a REPLACE, or has ON DUPLICATE KEY UPDATE. */
  readonly overwrites: boolean;
}

type Claim = Pick<LockSet, 'owner' | 'mode' | 'shape'>;

export const coversGap = (shape: LockShape): boolean => shape === 'next-key' || shape === 'gap';
const coversRecord = (shape: LockShape, id: string): boolean =>
  id !== INDEX_END && (shape === 'next-key' || shape === 'record');

/** Locks on a gap hold back inserts and nothing else, and nobody waits for an insert's intention. */
export function mustWait(wanted: Claim, other: Claim, id: string): boolean {
  if (wanted.owner === other.owner || (wanted.mode === 'shared' && other.mode === 'shared')) return false;
  if (wanted.shape === 'insert-intention') return coversGap(other.shape);
  return coversRecord(wanted.shape, id) && coversRecord(other.shape, id);
}

export function satisfies(held: LockSet, { owner, mode, shape }: Claim): boolean {
  if (held.owner !== owner || held.wait || (held.mode === 'shared' && mode === 'exclusive')) return false;
  return shape !== 'insert-intention' && (held.shape === 'next-key' || held.shape === shape);
}
