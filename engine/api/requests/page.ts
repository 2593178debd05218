import { DamageError, InputError } from '../../bytes/errors';
import { unknown, type Field } from '../../bytes/field';
import { findingFrom, type Report } from '../../bytes/finding';
import { grouped } from '../../bytes/words';
import { describePage, type DescribedPage } from '../../page/describe';
import { fileHeader } from '../../page/file-header';
import { describeFileHeader, typeOfPage } from '../../page/frame';
import { frameFindings } from '../../page/frame-check';
import type { DescribedRecord } from '../../page/index/chain';
import { pageHeader, slotOffset } from '../../page/index/page-header';
import { holdsRecords } from '../../page/page-type';
import { pageLayers } from '../../page/transform';
import { undoPageDescriber } from '../../page/undo/describe';
import { pagesPerGroup } from '../../page/xdes';
import { headerOf } from '../../record/header';
import type { IndexLayout } from '../../record/layout';
import { copiedPages } from '../../space/doublewrite-area';
import { isPageInUse } from '../../space/extents';
import type { Tablespace } from '../../space/tablespace';
import type { Handler } from '../handler';
import type { OpenFile } from '../open-file';
import type { ByteLayer, ChainRecord, PageView, RecordChain } from '../protocol';
import { undoOf } from '../undo-context';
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

/** The page as InnoDB works on it, with whatever the file knows of its index. */
function describeContents(file: OpenFile, bytes: Buffer, view: PageView, report: Report): Field[] {
  const { format } = file.space;
  const type = typeOfPage(bytes, format);
  const body = type === 'UNDO_LOG' ? undoPageDescriber(undoOf(file).lookUp) : undefined;
  if (!type || !holdsRecords(type)) return describePage(bytes, { pageNo: view.page, format, report, body }).fields;

  const indexId = pageHeader.indexId.read(bytes);
  const { tree, obstacle } = file.treeOf(indexId);
  const { id, name, table } = indexInfo(file, { indexId, page: view.page, type });
  view.index = {
    id,
    name,
    table,
    level: pageHeader.level.read(bytes),
    root: pageHeader.topSegment.read(bytes).offset !== 0,
  };
  if (obstacle) view.notices.push(noticeOf(obstacle));
  const whyUndecoded = tree
    ? undefined
    : obstacle
      ? 'A schema is needed to tell where the columns are.'
      : 'No index of the schema has this id.';
  const { fields, records } = describePage(bytes, {
    pageNo: view.page,
    format,
    report,
    layout: tree?.layout,
    whyUndecoded,
  });
  if (records) view.chain = chainOf(records, tree?.layout);
  // A free page keeps the records of an index that may be long gone; they explain nothing any more.
  return !tree && !obstacle && !view.inUse ? fields.map(asStale) : fields;
}

function asStale(field: Field): Field {
  if (field.name !== 'unknown') return { ...field, children: field.children?.map(asStale) };
  return {
    ...field,
    name: 'stale bytes',
    role: 'garbage',
    meaning: 'Left on this free page by an index that was dropped.',
  };
}

export function pageView(file: OpenFile, pageNo: number): PageView {
  const { space } = file;
  const { format } = space;
  checkPageNumber(space, pageNo);
  const stored = space.stored(pageNo);
  const { layers, checksum, fault } = pageLayers(stored, format, space.cipher);
  const last = layers[layers.length - 1].bytes;
  const view: PageView = {
    page: pageNo,
    type: typeOfPage(last, format) ?? `type ${fileHeader.type.read(last)}`,
    group: Math.floor(pageNo / pagesPerGroup(format)),
    extent: Math.floor(pageNo / format.pagesPerExtent),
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
  // What a free page holds is stale, so nothing in it is a fault.
  const report: Report = (finding) => void (view.inUse && view.findings.push(finding));
  view.layers = layers.map(({ kind, bytes, describe }): ByteLayer => {
    const undecoded = (): Field[] => [
      describeFileHeader(bytes, format),
      ...unknown(fileHeader.end, bytes.length, fault?.message ?? ''),
    ];
    const fields =
      describe?.() ?? (bytes === last && !fault ? describeContents(file, bytes, view, report) : undecoded());
    return { kind, bytes: new Uint8Array(bytes), fields };
  });
  return view;
}

export const page: Handler<'page'> = ({ file }, params) => pageView(file, params.page);
