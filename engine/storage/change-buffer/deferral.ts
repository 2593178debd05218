/**
 * Whether a change may wait in the change buffer, and its record there. A merge cannot split a page or
 * free one, so a change waits only if it is sure to need neither.
 */
import { directWriter } from '../../bytes/page-writer';
import { changeInfo, changeTarget, entryType, OPERATIONS, type EntryField } from '../../page/system/buffered-change';
import { compareKeys, type Key } from '../../record/key';
import type { WritableTree } from '../tree/tree';
import { bitmapEntryOf } from './bitmap';
import type { WaitingChange } from './buffer-tree';
import { recordOf, targetFields } from './growth';

export interface Deferral extends Pick<WaitingChange, 'operation' | 'values'> {
  /** Of each field, since a server merges with no dictionary. */
  types: EntryField['type'][];
  trxId: number;
}

/** The thirty-seconds of a page that each value of the free bits promises. */
const PROMISED = [0, 1, 2, 4];
/** A record's share of a directory slot, rounded up. */
const SLOT_SHARE = 1;
/** A search for a page's last change uses this counter, so no change may. */
const COUNTER_LIMIT = 0xffff;

/** The leaf that an entry belongs on, unless it is in the pool. Only the levels above it are read. */
export function absentLeaf(tree: WritableTree, values: Key): number | undefined {
  const { indexPage: parent, origin } = tree.descend(values, 'at-or-below', 1);
  if (parent.leaf) return undefined;
  const pointer = origin === parent.marks.infimum ? parent.next(origin) : origin;
  const pageNo = parent.locate(tree.offsets, pointer).child(parent.bytes);
  return tree.storage.pool.peek(tree.space, pageNo) ? undefined : pageNo;
}

/** Room that deletes may give back does not count, since they may find nothing to delete. */
function hasRoom(tree: WritableTree, pageNo: number, changes: Pick<WaitingChange, 'operation' | 'values'>[]): boolean {
  const { space, builder, storage } = tree;
  const inserts = changes.filter(({ operation }) => operation === 'insert');
  const needed = inserts.reduce((sum, { values }) => sum + builder.sizeOf({ values }) + SLOT_SHARE, 0);
  return needed <= (PROMISED[bitmapEntryOf(storage.pool, space, pageNo).free] * space.format.physicalSize) / 32;
}

/** All that is known of an absent page's records is what has been buffered for it. */
function keepsARecord({ layout }: WritableTree, waiting: WaitingChange[], doomed: Key): boolean {
  const gone = [doomed];
  for (const { operation, values } of waiting.toReversed()) {
    if (operation === 'delete') gone.push(values);
    else if (gone.every((other) => compareKeys(layout, values, other) !== 0)) return true;
  }
  return false;
}

/** The fields of the change's record, or undefined if the page must be read instead. */
export function fieldsToBuffer(
  tree: WritableTree,
  page: number,
  waiting: WaitingChange[],
  change: Deferral,
): Key | undefined {
  const { operation, values, types } = change;
  const last = waiting.at(-1);
  const counter = last ? (last.counter ?? COUNTER_LIMIT) + 1 : 0;
  if (counter >= COUNTER_LIMIT) return undefined;
  if (operation === 'insert' && !hasRoom(tree, page, [...waiting, change])) return undefined;
  if (operation === 'delete' && !keepsARecord(tree, waiting, values)) return undefined;

  const target = Buffer.alloc(changeTarget.byteLength);
  changeTarget.writeAll(directWriter, target, { spaceId: tree.space.id, page });
  const metadata = Buffer.alloc(changeInfo.byteLength + types.length * entryType.byteLength);
  const info = { counter, operation: OPERATIONS.indexOf(operation), flags: Number(tree.layout.compact) };
  changeInfo.writeAll(directWriter, metadata, info);
  types.forEach((type, nth) =>
    entryType.writeAll(directWriter, metadata, type, changeInfo.byteLength + nth * entryType.byteLength),
  );
  const fields = [...targetFields(target), metadata, ...values];
  // Either half of a split page must have room for it.
  return recordOf({ values: fields }).end <= tree.space.format.pageSize / 4 ? fields : undefined;
}
