/** Every type of redo record: its name, what it means, and the declaration of its body. */
import { PageType } from '../../page/page-type';
import { LogFormat } from '../layout';
import * as plain from './bodies';
import { RedoCode } from './codes';
import * as indexed from './index-bodies';
import type { Body } from './index-bodies';
import { compactIndex, flaggedIndex, redundantIndex, type IndexDeclaration } from './index-description';

/** What a record is about. Those about a `page` or a `file` carry a space id and a page number. */
export type Subject = 'page' | 'file' | 'table' | 'log';

export interface RedoType {
  code: number;
  /** As the server that wrote the log calls it. */
  name: string;
  meaning: string;
  subject: Subject;
  body: Body;
}

type Name = keyof typeof RedoCode;
type Row = [name: Name, subject: Subject, body: Body, meaning: string];

const nothing = plain.empty({ kind: 'none' });
const initPage = plain.empty({ kind: 'init-page' });
const { createPage } = indexed;

const EVERY_FORMAT: Row[] = [
  ['1BYTE', 'page', plain.writeNumber(1), 'Writes one byte.'],
  ['2BYTES', 'page', plain.writeNumber(2), 'Writes a 2-byte number.'],
  ['4BYTES', 'page', plain.writeNumber(4), 'Writes a 4-byte number.'],
  ['8BYTES', 'page', plain.writeNumber(8), 'Writes an 8-byte number.'],
  ['WRITE_STRING', 'page', plain.writeBytes, 'Writes a run of bytes.'],
  ['INIT_FILE_PAGE', 'page', initPage, 'Wipes a page that was just allocated (the older form).'],
  ['INIT_FILE_PAGE2', 'page', initPage, 'Wipes a page that was just allocated.'],
  ['IBUF_BITMAP_INIT', 'page', plain.empty({ kind: 'init-bitmap' }), 'Makes a page an empty change buffer bitmap.'],
  ['PAGE_CREATE', 'page', createPage(false, PageType.INDEX), 'Makes an empty REDUNDANT index page.'],
  ['COMP_PAGE_CREATE', 'page', createPage(true, PageType.INDEX), 'Makes an empty COMPACT index page.'],
  ['PAGE_CREATE_RTREE', 'page', createPage(false, PageType.RTREE), 'Makes an empty REDUNDANT R-tree page.'],
  ['COMP_PAGE_CREATE_RTREE', 'page', createPage(true, PageType.RTREE), 'Makes an empty COMPACT R-tree page.'],
  ['REC_SEC_DELETE_MARK', 'page', indexed.markSecondary(), 'Sets or clears the delete mark of an index entry.'],
  ['COMP_REC_SEC_DELETE_MARK', 'page', indexed.markSecondary(compactIndex), 'Sets or clears a delete mark (obsolete).'],
  ['REC_MIN_MARK', 'page', indexed.markMinimum, 'Marks a REDUNDANT node pointer as the first of its level.'],
  ['COMP_REC_MIN_MARK', 'page', indexed.markMinimum, 'Marks a COMPACT node pointer as the first of its level.'],
  ['ZIP_WRITE_NODE_PTR', 'page', indexed.zipChild, "Writes a child's page number on a compressed page."],
  ['ZIP_WRITE_BLOB_PTR', 'page', indexed.zipReference, 'Writes an external reference on a compressed page.'],
  ['ZIP_WRITE_HEADER', 'page', indexed.zipHeader, 'Writes to the header of a compressed page.'],
  ['ZIP_PAGE_COMPRESS', 'page', indexed.zipImage, 'Replaces a compressed page with the image that it carries.'],
  ['UNDO_INSERT', 'page', plain.undoAppend, 'Appends an undo record to an undo page.'],
  ['UNDO_ERASE_END', 'page', plain.empty({ kind: 'undo-erase-end' }), 'Erases the unused end of an undo page.'],
  ['UNDO_INIT', 'page', plain.undoInit, 'Makes a page an empty undo page.'],
  ['UNDO_HDR_CREATE', 'page', plain.undoHeader('undo-create-header'), "Starts a transaction's undo log on a page."],
  ['UNDO_HDR_REUSE', 'page', plain.undoHeader('undo-reuse-header'), 'Starts an insert undo log over an old one.'],
  ['FILE_DELETE', 'file', plain.namesFile('file-delete'), "Deletes a tablespace's file."],
  ['INDEX_LOAD', 'file', plain.indexLoad, 'Says that an index was built and flushed without redo.'],
  ['LSN', 'file', nothing, 'The current LSN, in place of a space and a page; only debug builds write it.'],
  ['MULTI_REC_END', 'log', nothing, 'Ends a mini-transaction of several records.'],
  ['DUMMY_RECORD', 'log', nothing, 'Padding.'],
];

const MYSQL_5: Row[] = [
  ['UNDO_HDR_DISCARD', 'page', plain.empty({ kind: 'undo-discard-header' }), "Drops a page's newest undo log."],
  ['FILE_CREATE2', 'file', plain.createFile, "Creates a tablespace's file."],
  ['FILE_RENAME2', 'file', plain.renameFile, "Renames a tablespace's file."],
  ['FILE_NAME', 'file', plain.namesFile('file-name'), 'Names the file of a tablespace changed since the checkpoint.'],
  ['TRUNCATE', 'file', plain.truncateFile, 'Says that TRUNCATE TABLE has rebuilt a tablespace.'],
  ['CHECKPOINT', 'log', plain.checkpoint, 'Says that every file which a checkpoint needs has been named.'],
];

const MYSQL_8: Row[] = [
  ['FILE_CREATE', 'file', plain.createFile, "Creates a tablespace's file."],
  ['FILE_RENAME', 'file', plain.renameFile, "Renames a tablespace's file."],
  ['FILE_EXTEND', 'file', plain.extendFile, "Adds zeros to the end of a tablespace's file."],
  ['PAGE_CREATE_SDI', 'page', createPage(false, PageType.SDI), 'Makes an empty REDUNDANT SDI page.'],
  ['COMP_PAGE_CREATE_SDI', 'page', createPage(true, PageType.SDI), 'Makes an empty COMPACT SDI page.'],
  ['TABLE_DYNAMIC_META', 'table', plain.tableMetadata, "Saves a table's AUTO_INCREMENT counter or corrupt indexes."],
  ['TEST', 'file', plain.testRecord, "Written only by the server's own tests."],
];

/** Operations that describe their index. Each has a type for REDUNDANT, one for COMPACT, and a later one for both. */
const OPERATIONS: [name: string, body: (index: IndexDeclaration) => Body, meaning: string][] = [
  ['REC_INSERT', indexed.insert, 'Inserts a record.'],
  ['REC_CLUST_DELETE_MARK', indexed.markClustered, "Sets or clears a row's delete mark, and stamps the row."],
  ['REC_UPDATE_IN_PLACE', indexed.update, 'Overwrites fields of a record with values of the same size.'],
  ['REC_DELETE', indexed.remove('delete'), 'Moves a record to the garbage list.'],
  ['LIST_END_DELETE', indexed.remove('delete-to-end'), 'Removes a record and all after it, as a split does.'],
  ['LIST_START_DELETE', indexed.remove('delete-from-start'), 'Removes all records before one, as a split does.'],
  ['LIST_END_COPY_CREATED', indexed.copyRecords, 'Fills a new page with records from another.'],
  ['PAGE_REORGANIZE', indexed.reorganise, "Rewrites a page's records in key order, without garbage."],
  ['ZIP_PAGE_REORGANIZE', indexed.recompress('reorganise'), 'Reorganises a compressed page and compresses it.'],
  ['ZIP_PAGE_COMPRESS_NO_DATA', indexed.recompress('zip-compress'), 'Compresses a page again.'],
];

function typeOf([name, subject, body, meaning]: Row, shownName: string = name): RedoType {
  return { code: RedoCode[name], name: `MLOG_${shownName}`, meaning, subject, body };
}

function operationTypes(format: number): RedoType[] {
  const hasLaterForm = format >= LogFormat.V8_0_28;
  return OPERATIONS.flatMap(([name, body, meaning]) => {
    const form = (key: string, index: IndexDeclaration, shownName: string): RedoType =>
      typeOf([key as Name, 'page', body(index), meaning], shownName);
    const early = (key: string, index: IndexDeclaration): RedoType =>
      form(key, index, hasLaterForm ? `${key}_8027` : key);
    const types = name.startsWith('ZIP_')
      ? [early(name, compactIndex)]
      : [early(name, redundantIndex), early(`COMP_${name}`, compactIndex)];
    return hasLaterForm ? [...types, form(`${name}_V2`, flaggedIndex, name)] : types;
  });
}

/** By code. */
export type TypeTable = (RedoType | undefined)[];

const tables: TypeTable[] = [];

function buildTable(format: number): TypeTable {
  const rows = [...EVERY_FORMAT, ...(format === LogFormat.V5_7_9 ? MYSQL_5 : MYSQL_8)];
  const table: TypeTable = new Array<undefined>(128).fill(undefined);
  for (const type of [...rows.map((row) => typeOf(row)), ...operationTypes(format)]) table[type.code] = type;
  return table;
}

/** The types that a log of this format can hold. */
export const typesOf = (format: number): TypeTable => (tables[format] ??= buildTable(format));
