/** The B+tree of compressed JSON documents in which a MySQL 8 tablespace describes itself. */
import { inflateSync } from 'node:zlib';
import { DamageError } from '../bytes/errors';
import { findingFrom, type Report } from '../bytes/finding';
import { sdiHeader, sdiHeaderOffset } from '../page/page-zero';
import { layoutOf } from '../record/layout';
import { BTree } from '../space/btree';
import { RowReader } from '../space/row';
import type { TreeRoot } from '../space/segments';
import type { Tablespace } from '../space/tablespace';
import { sdiTable } from './built-in';

/** The server's own limit is a megabyte of .frm; its JSON is many times that. */
const MAX_SDI_BYTES = 256 * 2 ** 20;

const SDI_INDEX_ID = 0xffffffffffffffffn;

export interface SdiRecord {
  /** 1 for a table, 2 for the tablespace. */
  type: number;
  id: string;
  /** Its JSON as stored. Parsing loses the low digits of 64-bit numbers. */
  json: string;
  page: number;
  origin: number;
}

export function sdiTree(space: Tablespace, roots: TreeRoot[]): BTree | undefined {
  const found = roots.find(({ type }) => type === 'SDI');
  const { format } = space;
  if (!found && !(format.hasSdi && space.identity.hasPageZero && space.pageCount > 0)) return undefined;
  const rootPage = found?.page ?? sdiHeader.root.read(space.load(0).bytes, sdiHeaderOffset(format));
  const table = sdiTable();
  // Its records are COMPACT even where the table's are REDUNDANT.
  const layout = layoutOf(table, table.indexes[0], found?.compact ?? true);
  return rootPage === 0 ? undefined : new BTree(space, rootPage, found?.indexId ?? SDI_INDEX_ID, layout);
}

function inflate(data: Buffer): string {
  try {
    return inflateSync(data, { maxOutputLength: MAX_SDI_BYTES }).toString('utf8');
  } catch (error) {
    throw new DamageError(`The SDI document does not inflate: ${(error as Error).message}.`);
  }
}

export function readSdi(tree: BTree, report: Report): SdiRecord[] {
  const row = new RowReader(tree.pages, tree.layout);
  const position = (name: string): number => tree.layout.fields.findIndex((field) => field.name === name);
  const records: SdiRecord[] = [];
  for (const { page, origins } of tree.leaves(report)) {
    for (const origin of origins.filter((candidate) => !page.isDeleted(candidate))) {
      try {
        row.moveTo(page, origin);
        const json = inflate(row.stored(position('data')) ?? Buffer.alloc(0));
        records.push({
          type: Number(row.text(position('type'))),
          id: row.text(position('id')) ?? '',
          json,
          page: page.pageNo,
          origin,
        });
      } catch (error) {
        report(findingFrom(error, { page: page.pageNo, offset: origin, code: 'sdi' }));
      }
    }
  }
  return records;
}

export function parseSdi({ json }: SdiRecord): unknown {
  try {
    return JSON.parse(json);
  } catch {
    throw new DamageError('The SDI document is not JSON.');
  }
}
