import { differingFields, differingPages, differingRows, type FieldChange } from '../../analysis/diff';
import { rowColumns } from '../../analysis/row-columns';
import { InputError, isUnreadable } from '../../bytes/errors';
import type { Job } from '../../bytes/job';
import { grouped } from '../../bytes/words';
import { fileHeader } from '../../page/file-header';
import { typeOfPage } from '../../page/frame';
import type { BTree } from '../../space/btree';
import type { Tablespace } from '../../space/tablespace';
import type { Handlers } from '../handler';
import type { OpenFile } from '../open-file';
import type { FileDiff, PageChange } from '../protocol';
import { pageView } from './page';

const LISTED = 10_000;

function sideOf(space: Tablespace, pageNo: number): PageChange['a'] {
  if (pageNo >= space.pageCount) return undefined;
  let page = space.stored(pageNo);
  try {
    page = space.load(pageNo).bytes;
  } catch (error) {
    if (!isUnreadable(error)) throw error;
  }
  return { type: typeOfPage(page, space.format) ?? 'unknown', lsn: String(fileHeader.lsn.read(page)) };
}

export function fieldsOf(a: OpenFile, b: OpenFile, pageNo: number): FieldChange[] {
  if (pageNo >= Math.min(a.space.pageCount, b.space.pageCount)) return [];
  const [first, second] = [a, b].map((file) => pageView(file, pageNo).layers.slice(-1)[0]);
  return differingFields(first, second);
}

/** A copy often has lost the name by which its schema is found, so one side's schema serves the other. */
function withSharedSchema(a: OpenFile, b: OpenFile, open: (file: OpenFile['ref']) => OpenFile): [OpenFile, OpenFile] {
  const borrow = (file: OpenFile, from: OpenFile): OpenFile => {
    if (file.contents.entries.length > 0 || from.contents.entries.length !== 1) return file;
    const { source, authoritative, table } = from.contents.entries[0].bind();
    return authoritative ? file : open({ ...file.ref, schema: source, table: table.name });
  };
  return [borrow(a, b), borrow(b, a)];
}

/** With no usable schema the pages alone are compared, unless the user has named one: that must serve. */
function* diffRows(a: OpenFile, b: OpenFile, pages: number[], diff: FileDiff, isNamed: boolean): Job<void> {
  let trees: [BTree, BTree];
  try {
    trees = [a.tree(), b.tree()];
  } catch (error) {
    if (!(error instanceof InputError) || error.kind === 'key' || isNamed) throw error;
    diff.compared.rows = false;
    diff.notes.push(`Rows are not compared. ${error.message}`);
    return;
  }
  const [first, second] = trees.map(({ layout }) => rowColumns(layout, 'declared').map(({ name }) => name));
  diff.columns = { a: first, b: second };
  yield* differingRows(
    trees,
    [a.space, b.space],
    pages,
    (change) => diff.rowCount++ < LISTED && diff.rows.push(change),
    (finding) => diff.findings.length < LISTED && diff.findings.push(finding),
  );
}

export const diffHandlers: Handlers<'diff' | 'diffPage'> = {
  *diff({ file, open }, { other, fieldsFor = 0 }) {
    const [a, b] = withSharedSchema(file, open(other), open);
    const [sizeA, sizeB] = [a, b].map(({ space }) => space.format.physicalSize);
    const comparable = sizeA === sizeB;
    const notes = comparable
      ? []
      : [`Pages are not compared: they have ${grouped(sizeA)} bytes in one file and ${grouped(sizeB)} in the other.`];
    const pages = comparable ? yield* differingPages(a.space, b.space) : [];
    const diff: FileDiff = {
      compared: { pages: comparable, rows: true },
      pages: [],
      pageCount: pages.length,
      columns: { a: [], b: [] },
      rows: [],
      rowCount: 0,
      notes,
      findings: [],
    };
    for (const [nth, page] of pages.slice(0, LISTED).entries()) {
      diff.pages.push({
        page,
        a: sideOf(a.space, page),
        b: sideOf(b.space, page),
        fields: nth < fieldsFor ? fieldsOf(a, b, page) : undefined,
      });
      yield { done: nth, total: Math.min(LISTED, pages.length), phase: 'Comparing fields' };
    }
    const everyPage = (): number[] => [...Array(Math.max(a.space.pageCount, b.space.pageCount)).keys()];
    const isNamed = (file.ref.schema ?? file.ref.table ?? file.ref.root) !== undefined;
    if (!comparable || pages.length > 0) yield* diffRows(a, b, comparable ? pages : everyPage(), diff, isNamed);
    return diff;
  },

  diffPage: ({ file, open }, { other, page }) => fieldsOf(...withSharedSchema(file, open(other), open), page),
};
