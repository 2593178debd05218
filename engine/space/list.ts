/** InnoDB's doubly linked lists, whose nodes lie anywhere in a tablespace. */
import { DamageError } from '../bytes/errors';
import { addressText, FIL_NULL, listNodeStruct, type Address } from '../bytes/pointers';
import { fileHeader } from '../page/file-header';
import type { PageReader } from './page-reader';

/** The address of each node, from `first` on. Throws DamageError where the list breaks or loops. */
export function* listNodes(pages: PageReader, first: Address): Generator<Address> {
  const seen = new Set<number>();
  let from: Partial<Address> = {};
  for (let node = first; node.page !== FIL_NULL;) {
    const identity = node.page * 65536 + node.offset;
    const inPage =
      node.offset >= fileHeader.end && node.offset + listNodeStruct.byteLength <= pages.format.physicalSize;
    if (seen.has(identity))
      throw new DamageError(`The list loops back to ${addressText(node)}.`, { ...from, code: 'list-loop' });
    if (!inPage || node.page >= pages.pageCount) {
      throw new DamageError(`The list leads to ${addressText(node)}, where no node can be.`, {
        ...from,
        code: 'list-broken',
      });
    }
    seen.add(identity);
    const next = listNodeStruct.next.read(pages.page(node.page), node.offset);
    yield node;
    from = { page: node.page, offset: node.offset + listNodeStruct.next.offset };
    node = next;
  }
}
