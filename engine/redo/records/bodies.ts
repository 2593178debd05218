/** The bodies of the records that write plain bytes, change undo pages, or speak of files and tables. */
import { DamageError } from '../../bytes/errors';
import { counted } from '../../bytes/words';
import type { Change } from './change';
import type { Body } from './index-bodies';
import { compressed, compressed64, label, muchCompressed, u16, u32, u64, u8, type PartReader, type Run } from './parts';

/** For a type that says everything. */
export const empty =
  (change: Change): Body =>
  () =>
    change;

const OFFSET = u16('offset', 'Where in the page the bytes go.', { role: 'pointer' });
const VALUE = compressed('value', 'The number that is written.', { role: 'value' });
const WIDE_VALUE = compressed64('value', 'The number that is written.', { role: 'value' });
const LENGTH = u16('len', 'How many bytes follow.');
const DATA = label('data', 'The bytes that are written.', 'value');

export const writeNumber =
  (width: number): Body =>
  (reader) => {
    const offset = reader.read(OFFSET);
    const value = width === 8 ? reader.read(WIDE_VALUE) : reader.read(VALUE);
    if (width < 4 && value >= 1 << (8 * width)) {
      throw new DamageError(`Its value, ${value}, does not fit in ${counted(width, 'byte')}.`);
    }
    return { kind: 'write-number', offset, width, value };
  };

export const writeBytes: Body = (reader) => ({
  kind: 'write-bytes',
  offset: reader.read(OFFSET),
  bytes: reader.run(DATA, reader.read(LENGTH)),
});

const UNDO_TYPE = compressed('type', 'Whether the page holds insert undo (1) or update undo (2).');
const UNDO_RECORD = label('undo record', 'The undo record, without the two links that frame it in the page.', 'value');
const TRX_ID = compressed64('trx_id', 'The transaction that the new undo log belongs to.', { role: 'hidden' });

export const undoInit: Body = (reader) => ({ kind: 'undo-init', undoType: reader.read(UNDO_TYPE) });

export const undoAppend: Body = (reader) => ({
  kind: 'undo-append',
  bytes: reader.run(UNDO_RECORD, reader.read(LENGTH)),
});

export const undoHeader =
  (kind: 'undo-create-header' | 'undo-reuse-header'): Body =>
  (reader) => ({ kind, trxId: reader.read(TRX_ID) });

const pathText = (bytes: Buffer): string => bytes.toString().replace(/\0$/, '');
const pathRun = (name: string, meaning: string): Run => ({
  ...label(name, meaning, 'value'),
  explain: (bytes) => ({ display: pathText(bytes) }),
});

const PATH_LENGTH = u16('len', 'The length of the path, with its closing zero byte.');
const PATH = pathRun('name', "The file's path, as the server saw it from its data directory.");
const NEW_PATH = pathRun('new_name', "The file's new path.");
const SPACE_FLAGS = u32('flags', "The new tablespace's FSP_SPACE_FLAGS.");

function path(reader: PartReader, run: Run): string {
  const bytes = reader.run(run, reader.read(PATH_LENGTH));
  if (bytes.length < 2 || bytes.indexOf(0) !== bytes.length - 1) throw new DamageError('Its file name is no text.');
  return pathText(bytes);
}

export const namesFile =
  (kind: 'file-name' | 'file-delete'): Body =>
  (reader) => ({ kind, path: path(reader, PATH) });

export const createFile: Body = (reader) => ({
  kind: 'file-create',
  flags: reader.read(SPACE_FLAGS),
  path: path(reader, PATH),
});

export const renameFile: Body = (reader) => ({
  kind: 'file-rename',
  path: path(reader, PATH),
  newPath: path(reader, NEW_PATH),
});

const OLD_SIZE = u64('offset', 'The size of the file before it grew.');
const GROWTH = u64('size', 'How many zero bytes were added.');
const TRUNCATE_LSN = u64('lsn', 'Records for this tablespace from before this LSN no longer apply.');
const INDEX_ID = u64('index_id', "The index's id.");
const CHECKPOINT_LSN = u64('checkpoint_lsn', 'The checkpoint that this marker belongs to.');

export const extendFile: Body = (reader) => ({
  kind: 'file-extend',
  offset: Number(reader.read(OLD_SIZE)),
  length: Number(reader.read(GROWTH)),
});
export const truncateFile: Body = (reader) => ({ kind: 'file-truncate', lsn: Number(reader.read(TRUNCATE_LSN)) });
export const indexLoad: Body = (reader) => ({ kind: 'index-load', indexId: reader.read(INDEX_ID) });
export const checkpoint: Body = (reader) => ({ kind: 'checkpoint', lsn: Number(reader.read(CHECKPOINT_LSN)) });

const Metadata = { CORRUPT_INDEXES: 1, AUTO_INCREMENT: 2 };
const TABLE_ID = muchCompressed('table_id', "The table's id in the dictionary.", { role: 'key' });
const METADATA_VERSION = muchCompressed('version', "Counts the changes of the table's definition that reset this.");
const METADATA_TYPE = u8('persistent_type', 'What follows: corrupt indexes (1) or the AUTO_INCREMENT counter (2).');
const AUTO_INCREMENT = muchCompressed('autoinc', 'The highest AUTO_INCREMENT value given out.', { role: 'value' });
const INDEX_COUNT = u8('n_indexes', 'How many indexes are marked as corrupt.');
const INDEX_SPACE = u32('space_id', 'The tablespace of the index.');

export const tableMetadata: Body = (reader) => {
  const tableId = reader.read(TABLE_ID);
  reader.read(METADATA_VERSION);
  const type = reader.read(METADATA_TYPE);
  if (type === Metadata.AUTO_INCREMENT) return { kind: 'auto-increment', tableId, value: reader.read(AUTO_INCREMENT) };
  if (type !== Metadata.CORRUPT_INDEXES) throw new DamageError(`It holds metadata of the unknown kind ${type}.`);
  const indexes = Array.from({ length: reader.read(INDEX_COUNT) }, () => ({
    space: reader.read(INDEX_SPACE),
    indexId: reader.read(INDEX_ID),
  }));
  return { kind: 'corrupt-indexes', tableId, indexes };
};

const TEST_DATA = label('test data', "Only the server's own tests read this.");

export const testRecord: Body = (reader) => {
  reader.run(TEST_DATA, 16);
  reader.run(TEST_DATA, reader.read(LENGTH) + 16);
  return { kind: 'none' };
};
