/** The pages that only the system tablespace has. */
import { unused } from '../../bytes/field';
import { DICTIONARY_HEADER_PAGE, dictionaryHeader } from '../dictionary-header';
import { fileHeader, type BodyDescriber } from '../file-header';
import type { PageTypeName } from '../page-type';
import { FIRST_RSEG_PAGE, TRX_SYS_PAGE, describeTrxSysPage } from '../undo/trx-sys';
import { describeRollbackSegmentPage } from '../undo/rollback-segment';
import { CHANGE_BUFFER_HEADER_PAGE, describeChangeBufferHeaderPage, holdingOnly } from './change-buffer';

const FIXED_PAGES: Record<number, BodyDescriber | undefined> = {
  [CHANGE_BUFFER_HEADER_PAGE]: describeChangeBufferHeaderPage,
  [TRX_SYS_PAGE]: describeTrxSysPage,
  [FIRST_RSEG_PAGE]: describeRollbackSegmentPage,
  [DICTIONARY_HEADER_PAGE]: holdingOnly((page) => dictionaryHeader.describe(page)),
};

/** These are known by their place, since several share the type SYS and old servers gave them none. */
export function fixedPageDescriber(page: Buffer, type: PageTypeName | undefined): BodyDescriber | undefined {
  const mayBeOne = type === undefined || ['SYS', 'ALLOCATED', 'UNKNOWN'].includes(type);
  return mayBeOne && fileHeader.spaceId.read(page) === 0 ? FIXED_PAGES[fileHeader.pageNo.read(page)] : undefined;
}

export const describeLegacyDoublewritePage: BodyDescriber = ({ page, end }) =>
  unused(page, fileHeader.end, end, 'Since MySQL 8.0.20 the copies are in the .dblwr files instead.', 'Unused');
