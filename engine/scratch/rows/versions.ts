import { DamageError } from '../../bytes/errors';
import type { Cursor } from '../../storage';
import { versionChain } from '../../undo/chain';
import { versionOfRecord, type RowVersion } from '../../undo/version';
import type { TransactionSystem } from '../transactions/transaction-system';
import type { LiveTable } from './live-table';

export const versionAt = (cursor: Cursor): RowVersion =>
  versionOfRecord(cursor.tree.layout, cursor.page, cursor.locate());

type Test = (version: RowVersion) => boolean;

/** A row's versions from the newest to the first that passes a test, or else to the one that was inserted. */
export function* versionsOf(
  { undo }: TransactionSystem,
  { clustered }: LiveTable,
  newest: RowVersion,
  isLast: Test,
): Generator<RowVersion> {
  if (isLast(newest)) return yield newest;
  for (const { version, end } of versionChain(undo, clustered, newest)) {
    yield version;
    if (isLast(version)) return;
    if (end && end.reason !== 'insert') throw new DamageError(`A version that is still needed is lost. ${end.message}`);
  }
}

/** The newest version that passes a test; undefined if the row did not exist then. */
export function firstVersion(
  system: TransactionSystem,
  table: LiveTable,
  newest: RowVersion,
  passes: Test,
): RowVersion | undefined {
  for (const version of versionsOf(system, table, newest, passes)) if (passes(version)) return version;
  return undefined;
}
