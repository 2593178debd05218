import { DamageError, InputError } from '../../bytes/errors';
import { unknown, type Field } from '../../bytes/field';
import { findingFrom, type Report } from '../../bytes/finding';
import { grouped } from '../../bytes/words';
import { sdiTable } from '../../dictionary/built-in';
import { qualifiedName } from '../../dictionary/catalog';
import { describePage, type DescribedPage } from '../../page/describe';
import { fileHeader } from '../../page/file-header';
import { describeFileHeader, typeOfPage } from '../../page/frame';
import { frameFindings } from '../../page/frame-check';
import type { DescribedRecord } from '../../page/index/chain';
import { isCompact, pageHeader, slotOffset } from '../../page/index/page-header';
import { holdsRecords, type PageTypeName } from '../../page/page-type';
import { CHANGE_BUFFER_ROOT_PAGE, isChangeBufferNode } from '../../page/system/change-buffer';
import { likelyTypeOf } from '../../page/system/untyped';
import { pageLayers } from '../../page/transform';
import { undoPageDescriber } from '../../page/undo/describe';
import { pagesPerGroup } from '../../page/xdes';
import { headerOf } from '../../record/header';
import { layoutOf, type IndexLayout } from '../../record/layout';
import { copiedPages } from '../../space/doublewrite-area';
import { isPageInUse } from '../../space/extents';
import type { Tablespace } from '../../space/tablespace';
import type { Handler } from '../handler';
import type { OpenFile } from '../open-file';
import { OtherSpaces } from '../other-spaces';
import type { ByteLayer, ChainRecord, IndexInfo, PageView, RecordChain } from '../protocol';
import { undoOf } from '../undo-context';
import { ownerOf, showAsCopy, type PageOwner } from './copied-page';
import { indexInfo, noticeOf } from './info';

export function checkPageNumber({ pageCount }: Tablespace, pageNo: number): void {
  if (Number.isInteger(pageNo) && pageNo >= 0 && pageNo < pageCount) return;
  throw new InputError('usage', `There is no page ${pageNo}. Choose one from 0 to ${grouped(pageCount - 1)}.`);
}

function chainOf({ page, chain }: NonNullable<DescribedPage['records']>, layout?: IndexLayout): RecordChain {
  const header = headerOf(page.compact);
  const slots = Array.from({ length: page.slotCount }, (_, slot) => ({
    offset: slotOffset(page.bytes.length, slot),
    origin: page.slot(slot),
  }));
  const slotOf = new Map(slots.map(({ origin }, slot) => [origin, slot]));
  const recordOf = ({ origin, kind, label, field, child }: DescribedRecord): ChainRecord => ({
    origin,
    start: field.offset,
    end: field.offset + field.length,
    kind,
    label,
    heapNo: header.heapNo.read(page.bytes, origin),
    deleted: kind !== 'metadata' && page.isDeleted(origin),
    child,
    ...(slotOf.has(origin) && { slot: slotOf.get(origin), owned: header.owned.read(page.bytes, origin) }),
  });
  const keyColumns = layout?.fields.slice(0, layout.keyFieldCount).map(({ name }) => name) ?? [];
  return { records: chain.records.map(recordOf), garbage: chain.garbage.map(recordOf), slots, keyColumns };
}

interface KnownIndex {
  info: Pick<IndexInfo, 'id' | 'name' | 'table'>;
  layout?: IndexLayout;
  /** Why the layout is not known. With neither, no index of the schema has this id. */
  obstacle?: InputError;
}

function indexOfPage(file: OpenFile, owner: PageOwner, bytes: Buffer, type: PageTypeName): KnownIndex {
  const indexId = pageHeader.indexId.read(bytes);
  const id = String(indexId);
  if (isChangeBufferNode(bytes)) return { info: { id, name: 'change buffer' } };
  if (owner.file) {
    const { tree, obstacle } = owner.file.treeOf(indexId);
    const { name, table } = indexInfo(owner.file, { indexId, page: owner.pageNo, type });
    return { info: { id, name, table }, layout: tree?.layout, obstacle };
  }
  const sdi = type === 'SDI' ? sdiTable() : undefined;
  const layout = sdi
    ? layoutOf(sdi, sdi.indexes[0], true)
    : OtherSpaces.of(file).listedLayout(owner.spaceId, indexId, isCompact(bytes));
  const absent = `The file of tablespace ${owner.spaceId}, which has this page's schema, is not in the data directory.`;
  return {
    info: {
      id,
      name: layout?.index.name ?? `index ${id}`,
      table: layout && !sdi ? qualifiedName(layout.table) : undefined,
    },
    layout,
    obstacle: layout || owner.copy?.dropped ? undefined : new InputError('file', absent),
  };
}

/** The page as InnoDB works on it, with whatever is known of its index. */
function describeContents(file: OpenFile, owner: PageOwner, bytes: Buffer, view: PageView, report: Report): Field[] {
  const { format, pageNo } = owner;
  const type = likelyTypeOf(bytes, format) ?? typeOfPage(bytes, format);
  if (!type || !holdsRecords(type)) {
    const body = type === 'UNDO_LOG' ? undoPageDescriber(undoOf(file).lookUp) : undefined;
    const { fields } = describePage(bytes, { pageNo, format, report, body });
    return view.inUse ? fields : fields.map(asStale);
  }
  const { info, layout, obstacle } = indexOfPage(file, owner, bytes, type);
  const buffers = isChangeBufferNode(bytes);
  const root = buffers ? pageNo === CHANGE_BUFFER_ROOT_PAGE : pageHeader.topSegment.read(bytes).offset !== 0;
  view.index = { ...info, level: pageHeader.level.read(bytes), root };
  if (obstacle) view.notices.push(noticeOf(obstacle));
  const whyUndecoded =
    layout || buffers
      ? undefined
      : obstacle
        ? 'A schema is needed to tell where the columns are.'
        : 'No index of the schema has this id.';
  const layoutOfTarget = buffers ? OtherSpaces.of(file).layoutAt : undefined;
  const { fields, records } = describePage(bytes, { pageNo, format, report, layout, whyUndecoded, layoutOfTarget });
  if (records) view.chain = chainOf(records, owner.copy ? undefined : layout);
  // A free page or a copy keeps the records of an index that may be long gone; they explain nothing any more.
  return !obstacle && (owner.copy || (!layout && !view.inUse)) ? fields.map(asStale) : fields;
}

function asStale(field: Field): Field {
  if (field.name !== 'unknown') return { ...field, children: field.children?.map(asStale) };
  return {
    ...field,
    name: 'stale bytes',
    role: 'garbage',
    meaning: 'Left here by an index that has since been dropped or altered, or by an earlier use of the page.',
  };
}

export function pageView(file: OpenFile, pageNo: number): PageView {
  const { space } = file;
  checkPageNumber(space, pageNo);
  const slot = space.stored(pageNo);
  const owner = ownerOf(file, pageNo, slot);
  const { format } = owner;
  const stored = slot.subarray(0, format.physicalSize);
  const { layers, checksum, fault } = pageLayers(stored, format, owner.cipher);
  const last = layers[layers.length - 1].bytes;
  const view: PageView = {
    page: pageNo,
    type: typeOfPage(last, format) ?? `type ${fileHeader.type.read(last)}`,
    group: Math.floor(pageNo / pagesPerGroup(space.format)),
    extent: Math.floor(pageNo / space.format.pagesPerExtent),
    inUse: space.identity.layout === 'copies' || (isPageInUse(space, pageNo) ?? true),
    checksum,
    layers: [],
    findings: [],
    notices: fault instanceof InputError ? [noticeOf(fault)] : [],
  };
  const isCopy = file.memo('copied pages', () => copiedPages(space))(pageNo);
  view.findings.push(...frameFindings(stored, checksum, { page: pageNo, spaceId: isCopy ? undefined : space.spaceId }));
  if (fault instanceof DamageError)
    view.findings.push(findingFrom(fault, { page: pageNo, offset: 0, code: 'page-decoding' }));
  // What a free page or a copy holds is stale, so nothing in it is a fault.
  const report: Report = (finding) => void (view.inUse && !owner.copy && view.findings.push(finding));
  view.layers = layers.map(({ kind, bytes, describe }): ByteLayer => {
    const undecoded = (): Field[] => [
      describeFileHeader(bytes, format),
      ...unknown(fileHeader.end, bytes.length, fault?.message ?? ''),
    ];
    const fields =
      describe?.() ?? (bytes === last && !fault ? describeContents(file, owner, bytes, view, report) : undecoded());
    return { kind, bytes: new Uint8Array(bytes), fields };
  });
  if (owner.copy) showAsCopy(view, owner, slot);
  return view;
}

export const page: Handler<'page'> = ({ file }, params) => pageView(file, params.page);
