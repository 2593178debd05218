/** The File Header and Trailer as one page uses them: several fields mean something else on some pages. */
import { isZero, type Field } from '../bytes/field';
import { struct, u32 } from '../bytes/struct';
import { fileHeader, trailerOf } from './file-header';
import { holdsRecords, PAGE_TYPE_MEANINGS, PageType, pageTypeName, type PageTypeName } from './page-type';
import type { SpaceFormat } from './space-format';

const serverVersionText = (id: number): string => `${Math.floor(id / 10000)}.${Math.floor(id / 100) % 100}.${id % 100}`;

/** Page 0 has no siblings, so MySQL 8 keeps two versions in their place. */
const spaceVersions = struct(
  'Versions',
  { at: fileHeader.prev.offset },
  {
    server: u32(
      'FIL_PAGE_SRV_VERSION',
      'The version of the server that created or last upgraded this tablespace.',
      (id) => ({
        display: serverVersionText(id),
      }),
    ),
    space: u32('FIL_PAGE_SPACE_VERSION', "The version of the tablespace's format."),
  },
);

export function serverVersionOf(pageZero: Buffer): string | undefined {
  const id = spaceVersions.server.read(pageZero);
  return id >= 80000 && id < 1000000 ? serverVersionText(id) : undefined;
}

/** The page's type; undefined for a code that no server writes. */
export function typeOfPage(page: Buffer, format: SpaceFormat): PageTypeName | undefined {
  const code = fileHeader.type.read(page);
  // Only MySQL has SDI, so elsewhere 18 is MariaDB's, even where the flags do not give the vendor away.
  if (code !== PageType.ALLOCATED) return pageTypeName(code, format.hasSdi ? 'MySQL' : 'MariaDB');
  if (isZero(page, 0, fileHeader.type.offset)) return 'ALLOCATED';
  // Before MySQL 5.1.7 the pages with a fixed place were given no type.
  const pageNo = fileHeader.pageNo.read(page);
  if (pageNo === 0) return 'FSP_HDR';
  return (['XDES', 'IBUF_BITMAP'] as const)[pageNo % format.physicalSize] ?? 'ALLOCATED';
}

export function describeFileHeader(page: Buffer, format: SpaceFormat): Field {
  const header = fileHeader.describe(page);
  const members = header.children ?? [];
  const amend = ({ offset }: { offset: number }, changes: Partial<Field>): void => {
    const index = members.findIndex((field) => field.offset === offset);
    members[index] = { ...members[index], ...changes };
  };
  const type = typeOfPage(page, format);
  amend(fileHeader.type, type ? { display: type, detail: PAGE_TYPE_MEANINGS[type] } : { display: 'not a known type' });
  const plain = { display: undefined, detail: undefined, link: undefined };
  if (type === 'FSP_HDR' && serverVersionOf(page)) {
    for (const version of spaceVersions.describeMembers(page)) amend(version, { ...plain, ...version });
  } else if (!holdsRecords(type)) {
    for (const sibling of [fileHeader.prev, fileHeader.next]) {
      if (sibling.read(page) === 0) amend(sibling, { ...plain, detail: 'This type of page does not use it.' });
    }
  }
  if (type === 'RTREE') {
    amend(fileHeader.flushLsn, {
      name: 'FIL_RTREE_SPLIT_SEQ_NUM',
      meaning: 'Lets a search notice that this page has split.',
    });
  }
  if (format.fullCrc32) {
    const meaning = 'The version of the key that encrypts this page, or 0; the checksum is in the trailer.';
    amend(fileHeader.checksum, { ...plain, name: 'FIL_PAGE_FCRC32_KEY_VERSION', meaning });
  }
  return header;
}

export function describeFileTrailer(page: Buffer, format: SpaceFormat): Field {
  return trailerOf(format).describe(page, page.length);
}
