import { listBase } from '../bytes/pointers';
import { struct, u32, u64 } from '../bytes/struct';
import { hex32 } from '../bytes/words';
import { fileHeader } from './file-header';
import { parseSpaceFlags, spaceFormatText } from './space-format';

export const fspHeader = struct(
  'FSP Header',
  { at: fileHeader.end, role: 'header', meaning: "The tablespace's size and format, and the heads of its lists." },
  {
    spaceId: u32('FSP_SPACE_ID', 'The id of this tablespace.'),
    notUsed: u32('FSP_NOT_USED', 'No longer used.'),
    size: u32('FSP_SIZE', 'How many pages the tablespace has.'),
    freeLimit: u32('FSP_FREE_LIMIT', 'From this page on, extents are free but have no descriptor yet.'),
    flags: u32('FSP_SPACE_FLAGS', 'The page size and the features of this tablespace.', (flags) => {
      const format = parseSpaceFlags(flags);
      return {
        display: hex32(flags),
        detail: format ? `${spaceFormatText(format)}.` : 'No server writes these flags.',
      };
    }),
    fragmentPagesUsed: u32('FSP_FRAG_N_USED', 'How many pages are in use in the extents on FSP_FREE_FRAG.'),
    free: listBase('FSP_FREE', 'The extents that are wholly free and belong to no segment.'),
    freeFragments: listBase('FSP_FREE_FRAG', 'The extents that hand out single pages and still have some.'),
    fullFragments: listBase('FSP_FULL_FRAG', 'The extents that have handed out all their pages singly.'),
    nextSegmentId: u64('FSP_SEG_ID', 'The id that the next new segment will get.'),
    fullInodePages: listBase('FSP_SEG_INODES_FULL', 'The INODE pages whose entries are all in use.'),
    freeInodePages: listBase('FSP_SEG_INODES_FREE', 'The INODE pages that have an unused entry.'),
  },
);
