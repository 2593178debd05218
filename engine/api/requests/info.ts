import { InputError, isUnreadable, unlessDamaged } from '../../bytes/errors';
import { qualifiedName } from '../../dictionary/catalog';
import { serverVersionOf, typeOfPage } from '../../page/frame';
import { checkStoredPage, isEncrypted } from '../../page/transform';
import { clusteredIndexOf } from '../../record/layout';
import { LOG_BLOCK_SIZE } from '../../redo/lsn';
import { unsupportedLog, type LogIdentity } from '../../redo/recognise';
import type { RowFormat } from '../../schema/table';
import type { TreeRoot } from '../../space/segments';
import type { Tablespace } from '../../space/tablespace';
import type { Handler } from '../handler';
import { undoSpaceNumber } from '../../undo/rollback-segments';
import type { OpenFile } from '../open-file';
import type { FileInfo, IndexInfo, Notice } from '../protocol';

export const noticeOf = ({ kind, message }: InputError): Notice => ({ kind, message });

export function kindOf(space: Tablespace): FileInfo['kind'] {
  const { identity, spaceId, format } = space;
  if (identity.layout === 'copies') return 'doublewrite';
  if (spaceId === 0) return 'system';
  if (undoSpaceNumber(spaceId) !== undefined) return 'undo';
  const fourth = unlessDamaged(() => typeOfPage(space.stored(3), format));
  return fourth === 'RSEG_ARRAY' || fourth === 'SYS' ? 'undo' : 'tablespace';
}

/** Above this, indexes are named on the dictionary's word, without trying each table's .frm on its tree. */
const MANY_TABLES = 100;

export function indexInfo(
  file: OpenFile,
  { indexId, page, type }: Pick<TreeRoot, 'indexId' | 'page' | 'type'>,
): IndexInfo {
  const stated = file.contents.entries.length > MANY_TABLES ? file.statedIndex(indexId) : undefined;
  if (stated) {
    const {
      entry: { table },
      index,
    } = stated;
    const clustered = index === clusteredIndexOf(table);
    return {
      id: String(indexId),
      name: index.name,
      table: qualifiedName(table),
      rootPage: page,
      clustered,
      decoded: true,
    };
  }
  const layout = file.treeOf(indexId).tree?.layout;
  const known = layout && type !== 'SDI' ? layout : undefined;
  return {
    id: String(indexId),
    name: layout?.index.name ?? `index ${indexId}`,
    table: known && qualifiedName(known.table),
    rootPage: page,
    clustered: known?.clustered ?? false,
    decoded: known !== undefined,
  };
}

function rowFormatOf(file: OpenFile, root: TreeRoot | undefined): RowFormat | undefined {
  const { zipped, atomicBlobs, fullCrc32, shared } = file.space.format;
  if (!root) return undefined;
  if (zipped) return 'COMPRESSED';
  if (!root.compact) return 'REDUNDANT';
  // These flags do not tell COMPACT from DYNAMIC.
  if (fullCrc32 || shared || file.space.spaceId === 0) return file.treeOf(root.indexId).tree?.layout.table.rowFormat;
  return atomicBlobs ? 'DYNAMIC' : 'COMPACT';
}

/** What the user could supply, and the table's source and root if nothing is missing. */
function schemaState(file: OpenFile): { notices: Notice[]; source?: string; rootPage?: number } {
  const { roots, entries, obstacle } = file.contents;
  if (!obstacle && roots.every(({ type }) => type === 'SDI')) return { notices: [] };
  if (!obstacle && entries.length === 0 && file.space.spaceId === 0) return { notices: [] };
  try {
    const chosen = file.chosenEntries();
    const { source, notes, trees, misfit } = chosen[0].bind();
    const notices = misfit ? [noticeOf(misfit)] : notes.map((message): Notice => ({ kind: 'usage', message }));
    return { notices, source, rootPage: chosen.length === 1 ? trees[0].rootPage : undefined };
  } catch (error) {
    if (error instanceof InputError) return { notices: [noticeOf(error)] };
    throw error;
  }
}

function logInfo({ source: { size }, ref }: OpenFile, log: LogIdentity): FileInfo {
  const refusal = unsupportedLog(ref.path, log);
  const blocks = {
    pageSize: LOG_BLOCK_SIZE,
    physicalPageSize: LOG_BLOCK_SIZE,
    pages: Math.floor(size / LOG_BLOCK_SIZE),
  };
  return {
    kind: 'redo',
    size,
    ...blocks,
    spaceId: null,
    vendor: log.vendor,
    serverVersion: log.serverVersion,
    encrypted: log.encrypted,
    firstPage: 0,
    tables: [],
    indexes: [],
    notices: refusal ? [noticeOf(refusal)] : [],
    findings: [],
  };
}

function checksumOf(space: Tablespace): string | undefined {
  try {
    return checkStoredPage(space.stored(0), space.format, space.cipher).algorithm;
  } catch (error) {
    if (isUnreadable(error)) return undefined;
    throw error;
  }
}

export const info: Handler<'info'> = ({ file }) => {
  if (file.log) return logInfo(file, file.log);
  const { space, contents } = file;
  const { format, identity, pageCount } = space;
  const kind = kindOf(space);
  const pageZero = identity.hasPageZero && kind !== 'doublewrite' ? space.stored(0) : undefined;
  const { notices, source, rootPage } = schemaState(file);
  const firstRoot = contents.roots.find(({ type, page }) => type !== 'SDI' && page === (rootPage ?? page));
  const firstPage = rootPage ?? (kind === 'tablespace' ? firstRoot?.page : undefined) ?? 0;
  return {
    kind,
    size: file.source.size,
    pageSize: format.pageSize,
    physicalPageSize: format.physicalSize,
    pages: pageCount,
    spaceId: kind === 'doublewrite' ? null : space.spaceId,
    vendor: format.vendor,
    serverVersion: pageZero && serverVersionOf(pageZero),
    checksum: checksumOf(space),
    rowFormat: kind === 'tablespace' ? rowFormatOf(file, firstRoot) : undefined,
    encrypted: pageZero !== undefined && isEncrypted(pageZero, format),
    firstPage: firstPage < pageCount ? firstPage : 0,
    schemaSource: source,
    tables: contents.entries.map(({ table }) => qualifiedName(table)),
    indexes: contents.roots.map((root) => indexInfo(file, root)),
    notices,
    findings: [...space.fileFindings(), ...contents.findings],
  };
};
