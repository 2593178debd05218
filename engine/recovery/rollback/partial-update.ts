/**
 * MySQL 8 can change a part of an off-page JSON value. A small change overwrites it and leaves the
 * old bytes in undo. A large one gives each part that it touches a new index entry and new pages,
 * and keeps the old entry on the new one's list of versions.
 */
import { DamageError } from '../../bytes/errors';
import { FIL_NULL, type Address } from '../../bytes/pointers';
import { fileHeader } from '../../page/file-header';
import { lobEntry, lobFirstHeader, zlobEntry, zlobFirstHeader } from '../../page/lob/layout';
import { PageType } from '../../page/page-type';
import type { LobChange, UndoRecord } from '../../page/undo/record';
import { listNodes } from '../../space/list';
import { offPageChain } from '../../space/off-page';
import { FileList, type MiniTransaction, type WritableTree } from '../../storage';
import { referenceIn, type RowVersion } from '../../undo/version';

function putBack(tree: WritableTree, field: Buffer, { firstPage, lastTrxId, lastUndoNo, patches }: LobChange): void {
  const { prefix, parts, findings } = offPageChain(tree.pages, field);
  if (findings.length > 0) throw new DamageError(findings[0].message, findings[0]);
  tree.storage.change((mtr) => {
    lobFirstHeader.writeAll(mtr, mtr.page(tree.space, firstPage), { lastTrxId, lastUndoNo });
    for (const { offset, bytes, modifiers } of patches) {
      // What fell into the record's own prefix comes back with the record.
      let start = prefix;
      let touched = 0;
      for (const part of parts) {
        const [from, to] = [Math.max(offset, start), Math.min(offset + bytes.length, start + part.length)];
        if (from < to && part.entry) {
          mtr.writeBytes(
            mtr.page(tree.space, part.page),
            part.offset + from - start,
            bytes.subarray(from - offset, to - offset),
          );
          const { trxId, undoNo } = modifiers[touched++] ?? {};
          const entryPage = mtr.page(tree.space, part.entry.page);
          lobEntry.writeAll(mtr, entryPage, { modifierTrxId: trxId, modifierUndoNo: undoNo }, part.entry.offset);
        }
        start += part.length;
      }
    }
  });
}

/** A fragment stays on its page, which belongs to the value and is freed with it. */
function freePart(tree: WritableTree, mtr: MiniTransaction, first: number): void {
  const segment = tree.segment(mtr, 0);
  for (let pageNo = first; pageNo !== FIL_NULL;) {
    const page = mtr.page(tree.space, pageNo);
    const type = fileHeader.type.read(page);
    if (type !== PageType.LOB_DATA && type !== PageType.ZLOB_DATA) return;
    segment.freePage(pageNo);
    pageNo = type === PageType.ZLOB_DATA ? fileHeader.next.read(page) : FIL_NULL;
  }
}

function restoreEntry(tree: WritableTree, mtr: MiniTransaction, firstPage: number, entry: Address): void {
  const { space } = tree;
  const [header, layout] = space.format.zipped ? [zlobFirstHeader, zlobEntry] : [lobFirstHeader, lobEntry];
  const listAt = (page: number, offset: number): FileList => new FileList(mtr, space, { page, offset });
  const page = mtr.page(space, entry.page);
  const current = listAt(firstPage, header.entries.offset);
  const versions = listAt(entry.page, entry.offset + layout.versions.offset);
  const older = versions.first;
  if (older) {
    versions.remove(older);
    layout.versions.write(mtr, mtr.page(space, older.page), layout.versions.read(page, entry.offset), older.offset);
    versions.initialise();
    current.addAfter(entry, older);
  }
  current.remove(entry);
  freePart(tree, mtr, layout.page.read(page, entry.offset));
  layout.writeAll(mtr, page, { page: FIL_NULL, trxId: 0, modifierTrxId: 0, undoNo: 0, length: 0 }, entry.offset);
  listAt(firstPage, header.freeEntries.offset).addFirst(entry);
}

function restoreEntries(tree: WritableTree, firstPage: number, trxId: number, undoNo: number): void {
  const { pages } = tree;
  const header = pages.format.zipped ? zlobFirstHeader : lobFirstHeader;
  const type = fileHeader.type.read(pages.page(firstPage));
  if (type !== PageType.LOB_FIRST && type !== PageType.ZLOB_FIRST) return;
  const isNew = ({ page, offset }: Address): boolean =>
    lobEntry.trxId.read(pages.page(page), offset) === trxId && lobEntry.undoNo.read(pages.page(page), offset) >= undoNo;
  // One change may have replaced a part several times.
  for (;;) {
    const entries = [...listNodes(pages, header.entries.read(pages.page(firstPage)).first)].filter(isNew);
    if (entries.length === 0) return;
    for (const entry of entries) tree.storage.change((mtr) => restoreEntry(tree, mtr, firstPage, entry));
  }
}

/** Takes back what the record's change did within off-page values that the row kept. */
export function undoPartialUpdates(tree: WritableTree, row: RowVersion, { updated, undoNo }: UndoRecord): void {
  for (const { position, value, lobChange } of updated) {
    const field = row.values[position];
    if (!field || !value.bytes || !value.external || !row.external.includes(position)) continue;
    const { page } = referenceIn(value.bytes);
    if (page === FIL_NULL || page !== referenceIn(field).page) continue;
    if (lobChange) putBack(tree, value.bytes, lobChange);
    else restoreEntries(tree, page, row.trxId, undoNo);
  }
}
