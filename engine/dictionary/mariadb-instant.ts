/**
 * MariaDB keeps what an instant ALTER did in the table itself, not in the .frm. The root says how
 * many fields the index first had; a hidden first record holds the defaults of the columns added
 * since; and after a drop or a reorder, that record points to a list of what each field is.
 */
import { DamageError } from '../bytes/errors';
import { IndexPage } from '../page/index/index-page';
import { pageHeader } from '../page/index/page-header';
import { externalReference } from '../record/external-reference';
import { columnField, type IndexLayout, type RecordField } from '../record/layout';
import { isVirtual, type Column } from '../schema/table';
import { BTree, type Position, type TreePages } from '../space/btree';
import { readOffPage } from '../space/off-page';
import { RowReader } from '../space/row';

const DROPPED = 0x8000;
const NOT_NULL = 0x4000;
const NUMBER = 0x3ff;

/** `code` is 0 for a short variable length, 1 for a long one, else one more than the fixed length. */
function droppedColumn(entry: number, nth: number): Column {
  const code = entry & NUMBER;
  const fixedLength = Math.max(0, code - 1);
  const type = { name: 'raw', fixedLength, maxLength: fixedLength || (code ? 65535 : 255) } as const;
  return { name: `dropped column ${nth}`, type, nullable: (entry & NOT_NULL) === 0, visibility: 'dropped' };
}

function listedFields(list: Buffer, layout: IndexLayout): RecordField[] {
  const count = list.length >= 4 ? list.readUInt32BE(0) : Infinity;
  if (4 + 2 * count > list.length) throw new DamageError('The list of instantly changed columns is cut short.');
  const stored = layout.table.columns.filter((column) => !isVirtual(column));
  let dropped = 0;
  return Array.from({ length: count }, (_, nth) => {
    const entry = list.readUInt16BE(4 + 2 * nth);
    const column = entry & DROPPED ? droppedColumn(entry, ++dropped) : stored[entry & NUMBER];
    if (!column) throw new DamageError(`The table has more than the schema's ${stored.length} stored columns.`);
    return columnField({ column }, 'value', layout.compact);
  });
}

function reordered(pages: TreePages, layout: IndexLayout, { page, origin }: Position): IndexLayout {
  const referenceAt = layout.keyFieldCount + 2;
  const leading = layout.fields.slice(0, referenceAt);
  // In the metadata record every key field of variable length is empty.
  const start = origin + leading.reduce((sum, field) => sum + field.fixedLength, 0);
  const list = readOffPage(pages, page.bytes.subarray(start, start + externalReference.byteLength));
  const fields = [...leading, ...listedFields(list, layout)];
  const kept = fields.filter(({ column }) => column?.visibility !== 'dropped').length;
  if (kept !== layout.fields.length)
    throw new DamageError(`The table has ${kept} fields where the schema gives ${layout.fields.length}.`);
  return { ...layout, fields, metadataReferenceAt: referenceAt };
}

/** The layout of a clustered index whose root has the type INSTANT. Throws DamageError if `declared` cannot be its. */
export function withInstantMetadata(pages: TreePages, rootPage: number, declared: IndexLayout): IndexLayout {
  const root = new IndexPage(pages.load(rootPage).bytes, rootPage);
  // After a drop or a reorder the words "infimum" and "supremum" are cleared, and their last byte is this size.
  const coreNullBytes = root.bytes[root.marks.infimum] === 0 ? root.bytes[root.marks.supremum + 7] : undefined;
  let layout: IndexLayout = { ...declared, coreFieldCount: pageHeader.direction.read(root.bytes) >> 3, coreNullBytes };
  const path = new BTree(pages, rootPage, pageHeader.indexId.read(root.bytes), layout).descend((page) =>
    page.next(page.marks.infimum),
  );
  const first = path[path.length - 1];
  if (!first.page.inHeap(first.origin) || !first.page.isMinimum(first.origin))
    throw new DamageError('The metadata record is missing.');
  if (first.page.isDeleted(first.origin)) layout = reordered(pages, layout, first);

  const metadata = new RowReader(pages, layout).moveTo(first.page, first.origin);
  if (metadata.offsets.shape.stored.length !== layout.fields.length) {
    throw new DamageError(
      `The table has ${metadata.offsets.shape.stored.length} fields where the schema gives ${layout.fields.length}.`,
    );
  }
  const fields = layout.fields.map((field, position) => {
    if (position < layout.coreFieldCount || !field.column) return field;
    const value = metadata.stored(position);
    return { ...field, column: { ...field.column, instant: { default: value && Buffer.from(value) } } };
  });
  return { ...layout, fields };
}
