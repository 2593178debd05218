/** The kinds of pointer that InnoDB's structures share. */
import type { Explanation } from './field';
import { memberKind, nested, struct, u16, u32, type Explain, type Member } from './struct';
import { counted } from './words';

/** The page number that means "no page". */
export const FIL_NULL = 0xffffffff;

export const explainPageLink = (page: number): Explanation =>
  page === FIL_NULL ? { display: 'FIL_NULL', detail: 'No page.' } : { display: `page ${page}`, link: { page } };

export function pageLink(name: string, meaning: string): Member<number> {
  return u32(name, meaning, explainPageLink);
}

/** A 2-byte offset within the same page, where 0 means none. */
export function offsetLink(name: string, meaning: string): Member<number> {
  return u16(name, meaning, (offset) => (offset === 0 ? { display: '0, none' } : { link: { offset } }));
}

/** A place in a tablespace. */
export interface Address {
  page: number;
  offset: number;
}

export const NULL_ADDRESS: Address = { page: FIL_NULL, offset: 0 };

export const addressText = ({ page, offset }: Address): string =>
  page === FIL_NULL ? 'FIL_NULL' : `page ${page}, byte ${offset}`;

const explainAddress = (address: Address): Explanation =>
  address.page === FIL_NULL ? { display: 'FIL_NULL' } : { display: addressText(address), link: address };

export const fileAddress = memberKind<Address>({
  width: 6,
  read: (bytes, at) => ({ page: bytes.readUInt32BE(at), offset: bytes.readUInt16BE(at + 4) }),
  write(writer, bytes, at, { page, offset }) {
    writer.writeUint(bytes, at, 4, page);
    writer.writeUint(bytes, at + 4, 2, offset);
  },
  show: (address) => ({ value: `${address.page}:${address.offset}`, role: 'pointer', ...explainAddress(address) }),
});

/** The head of a doubly linked list whose nodes lie anywhere in the tablespace. */
export const listBaseStruct = struct(
  'List base',
  {},
  {
    length: u32('FLST_LEN', 'How many nodes the list has.'),
    first: fileAddress('FLST_FIRST', "The page and byte of the list's first node."),
    last: fileAddress('FLST_LAST', "The page and byte of the list's last node."),
  },
);

export const listNodeStruct = struct(
  'List node',
  {},
  {
    prev: fileAddress('FLST_PREV', 'The page and byte of the node before this one.'),
    next: fileAddress('FLST_NEXT', 'The page and byte of the node after this one.'),
  },
);

export type ListBase = ReturnType<typeof listBaseStruct.readAll>;

export const listBase = nested(listBaseStruct, ({ length, first }) =>
  length === 0 ? { display: 'empty' } : { ...explainAddress(first), display: counted(length, 'node') },
);

export const listNode = nested(listNodeStruct);

/** Finds a file segment, through the address of its INODE entry. */
export const segmentHeaderStruct = struct(
  'Segment header',
  {},
  {
    spaceId: u32('FSEG_HDR_SPACE', "The tablespace that holds the segment's INODE entry."),
    page: u32('FSEG_HDR_PAGE_NO', 'The INODE page that holds the entry.', (page) =>
      page === 0 ? undefined : explainPageLink(page),
    ),
    offset: u16('FSEG_HDR_OFFSET', 'The byte at which the entry starts on that page.', (offset, bytes, at) =>
      offset === 0 ? undefined : { link: { page: bytes.readUInt32BE(at - 4), offset } },
    ),
  },
);

const explainSegment: Explain<Address> = ({ page, offset }) =>
  page === 0 && offset === 0 ? { display: 'none' } : { role: 'pointer', ...explainAddress({ page, offset }) };

export const segmentHeader = nested(segmentHeaderStruct, explainSegment);
