/**
 * How a table's files follow its rows in the dictionary across a crash. A file that is about to join or
 * leave a table is named for the one state of the dictionary in which it belongs to that table. After
 * the change, or after a crash, `settle` gives it the table's name if that state holds, and else removes it.
 */
import { readdirSync } from 'node:fs';
import { posix } from 'node:path';
import type { BufferPool } from '../../storage';
import type { Spaces } from '../spaces';

/** Index ids only rise, so their number and the highest tell every set of a table's indexes from the next. */
export function pendingName(folder: string, tableId: number, indexIds: number[]): string {
  return `${folder}/#sql-ib${tableId}-${indexIds.length}-${Math.max(...indexIds)}`;
}

const PENDING = /^#sql-ib\d+-\d+-\d+\.(frm|ibd)$/;

/** The names that the pending files of a folder have, with their extensions. */
export function pendingFiles(spaces: Spaces, folder: string): string[] {
  return readdirSync(spaces.fullPath(folder))
    .filter((name) => PENDING.test(name))
    .map((name) => `${folder}/${name}`);
}

/** `owners` has each table's own name by its pending name. No redo after the checkpoint may be for these files. */
export function settle(spaces: Spaces, pool: BufferPool, paths: string[], owners: Map<string, string>): void {
  for (const path of paths) {
    const extension = posix.extname(path);
    const owner = owners.get(path.slice(0, -extension.length));
    const lost = spaces.at(owner === undefined ? path : owner + extension);
    if (lost) {
      pool.discard(lost);
      spaces.close(lost);
    }
    if (owner === undefined) spaces.files.remove(spaces.fullPath(path));
    else spaces.rename(path, owner + extension);
  }
}
