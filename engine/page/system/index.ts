/** The pages that only the system tablespace has. */
import { unused } from '../../bytes/field';
import { DICTIONARY_HEADER_PAGE, dictionaryHeader } from '../dictionary-header';
import { fileHeader, type BodyDescriber } from '../file-header';
import { FIRST_RSEG_PAGE } from '../undo/trx-sys';
import { describeRollbackSegmentPage, isRollbackSegmentPage } from '../undo/rollback-segment';
import { CHANGE_BUFFER_HEADER_PAGE, describeChangeBufferHeaderPage, holdingOnly } from './change-buffer';

const FIXED_PAGES: Record<number, BodyDescriber | undefined> = {
  [CHANGE_BUFFER_HEADER_PAGE]: describeChangeBufferHeaderPage,
  [FIRST_RSEG_PAGE]: describeRollbackSegmentPage,
  [DICTIONARY_HEADER_PAGE]: holdingOnly((page) => dictionaryHeader.describe(page)),
};

/** Pages of type SYS are told apart by their place. */
export function sysPageDescriber(page: Buffer): BodyDescriber | undefined {
  const fixed = fileHeader.spaceId.read(page) === 0 ? FIXED_PAGES[fileHeader.pageNo.read(page)] : undefined;
  return fixed ?? (isRollbackSegmentPage(page) ? describeRollbackSegmentPage : undefined);
}

export const describeLegacyDoublewritePage: BodyDescriber = ({ page, end }) =>
  unused(page, fileHeader.end, end, 'Since MySQL 8.0.20 the copies are in the .dblwr files instead.', 'Unused');
