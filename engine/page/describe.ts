/** Any page, as InnoDB holds it in memory, as fields. */
import { isZero, unknown, unused, type Field } from '../bytes/field';
import type { Report } from '../bytes/finding';
import type { IndexLayout } from '../record/layout';
import { fileHeader, fileTrailer, type BodyDescriber } from './file-header';
import { describeFileHeader, describeFileTrailer, typeOfPage } from './frame';
import { describeBitmapPage } from './ibuf-bitmap';
import { describeChain, type DescribedChain } from './index/chain';
import { checkIndexPage } from './index/check';
import { describeIndexBody } from './index/describe';
import { IndexPage } from './index/index-page';
import { describeInodePage } from './inode';
import { offPageDescribers } from './lob';
import { holdsRecords, type PageTypeName } from './page-type';
import { describePageZero } from './page-zero';
import type { SpaceFormat } from './space-format';
import { describeLegacyDoublewritePage, sysPageDescriber } from './system';
import { describeBufferedChange, type LayoutOfTarget } from './system/buffered-change';
import { describeFreeListPage, isChangeBufferNode, showFreeList } from './system/change-buffer';
import { explainIlists } from './system/fulltext';
import { likelyTypeOf } from './system/untyped';
import { undoPageDescriber } from './undo/describe';
import { describeRsegArrayPage } from './undo/rollback-segment';
import { describeTrxSysPage } from './undo/trx-sys';
import { describeXdesPage } from './xdes';

const DESCRIBERS: Partial<Record<PageTypeName, BodyDescriber>> = {
  FSP_HDR: describePageZero,
  XDES: describeXdesPage,
  INODE: describeInodePage,
  IBUF_BITMAP: describeBitmapPage,
  ...offPageDescribers,
  TRX_SYS: describeTrxSysPage,
  RSEG_ARRAY: describeRsegArrayPage,
  IBUF_FREE_LIST: describeFreeListPage,
  LEGACY_DBLWR: describeLegacyDoublewritePage,
  UNDO_LOG: undoPageDescriber(),
  SYS: (body) => (sysPageDescriber(body.page) ?? describeOther)(body),
};

export interface PageContext {
  pageNo: number;
  format: SpaceFormat;
  report: Report;
  /** For an index page: its index's layout, or why there is none. */
  layout?: IndexLayout;
  whyUndecoded?: string;
  /** For a page of the change buffer. */
  layoutOfTarget?: LayoutOfTarget;
  /** Overrides the describer of the page's type, for a caller that knows more than the page says. */
  body?: BodyDescriber;
}

export interface DescribedPage {
  fields: Field[];
  records?: { page: IndexPage; chain: DescribedChain };
}

const describeOther: BodyDescriber = ({ page, end }) =>
  isZero(page, fileHeader.end, end)
    ? unused(page, fileHeader.end, end, 'Nothing is stored on this page.', 'Unused')
    : unknown(fileHeader.end, end, 'The contents of this type of page are not decoded.');

export function describePage(page: Buffer, context: PageContext): DescribedPage {
  const { pageNo, format, report, layout } = context;
  const likely = likelyTypeOf(page, format);
  const type = likely ?? typeOfPage(page, format);
  const header = describeFileHeader(page, format);
  const typeField = likely && header.children?.find(({ name }) => name === fileHeader.type.name);
  if (typeField)
    typeField.detail = `Servers before MySQL 5.1.7 did not set it. The page is read as ${likely}, by its place or its shape.`;
  if (holdsRecords(type)) {
    const index = new IndexPage(page, pageNo);
    const reason = context.whyUndecoded ?? 'These bytes belong to no record that could be read.';
    checkIndexPage(index, report);
    const buffers = isChangeBufferNode(page);
    const change = buffers
      ? (origin: number) => describeBufferedChange(index, origin, context.layoutOfTarget)
      : undefined;
    const chain = describeChain(index, layout?.compact === index.compact ? layout : undefined, reason, report, change);
    const parts = describeIndexBody(index, chain, reason);
    if (layout)
      explainIlists(
        page,
        layout,
        chain.records.map(({ field }) => field),
      );
    if (buffers) showFreeList(parts[0], page, pageNo);
    const trailer = describeFileTrailer(page, format);
    if (format.zipped) trailer.detail = 'A compressed page stores no trailer, so these bytes are not used.';
    return {
      fields: [header, ...parts, trailer],
      records: { page: index, chain },
    };
  }
  const end = format.zipped ? page.length : page.length + fileTrailer.start;
  const body = isZero(page)
    ? unused(
        page,
        fileHeader.end,
        end,
        'The file was extended over this page, but it has never been written.',
        'Never used',
      )
    : (context.body ?? (type && DESCRIBERS[type]) ?? describeOther)({ page, pageNo, format, end, report });
  return { fields: [header, ...body, ...(format.zipped ? [] : [describeFileTrailer(page, format)])] };
}
