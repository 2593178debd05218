/** Page 7 of the system tablespace: where the dictionary starts. */
import { pageLink, segmentHeader } from '../bytes/pointers';
import { struct, u32, u64 } from '../bytes/struct';
import { fileHeader } from './file-header';

export const DICTIONARY_HEADER_PAGE = 7;

export const dictionaryHeader = struct(
  'Dictionary Header',
  { at: fileHeader.end, role: 'header', meaning: "The dictionary's counters, and the roots of its own tables." },
  {
    rowId: u64('DICT_HDR_ROW_ID', 'The counter behind DB_ROW_ID, written at every 256th value.'),
    tableId: u64('DICT_HDR_TABLE_ID', 'The latest table id that was given out.'),
    indexId: u64('DICT_HDR_INDEX_ID', 'The latest index id that was given out.'),
    maxSpaceId: u32('DICT_HDR_MAX_SPACE_ID', 'The latest tablespace id that was given out.'),
    mixIdLow: u32('DICT_HDR_MIX_ID_LOW', 'No longer used.'),
    tables: pageLink('DICT_HDR_TABLES', 'The root of SYS_TABLES.'),
    tableIds: pageLink('DICT_HDR_TABLE_IDS', 'The root of the index of SYS_TABLES by id.'),
    columns: pageLink('DICT_HDR_COLUMNS', 'The root of SYS_COLUMNS.'),
    indexes: pageLink('DICT_HDR_INDEXES', 'The root of SYS_INDEXES.'),
    fields: pageLink('DICT_HDR_FIELDS', 'The root of SYS_FIELDS.'),
    gap: u32('unused', 'Never used.'),
    segment: segmentHeader('DICT_HDR_FSEG_HEADER', 'The segment that holds this page.'),
  },
);
