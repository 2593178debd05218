/** The five parts of an index page that lie between its File Header and its File Trailer. */
import { cover, group, unknown, unused, type Field } from '../../bytes/field';
import { counted } from '../../bytes/words';
import { headerOf } from '../../record/header';
import type { DescribedChain } from './chain';
import type { IndexPage } from './index-page';
import { directorySlot, pageHeader, slotOffset } from './page-header';

function userRecords(page: IndexPage, chain: DescribedChain, reason: string): Field[] {
  const fields = [...chain.records, ...chain.garbage]
    .filter(({ origin }) => page.inHeap(origin))
    .map(({ field }) => field);
  const meaning = 'Left over from a removed record whose room a shorter one took. It counts in PAGE_GARBAGE.';
  const children = cover(fields, page.marks.heapStart, page.heapTop, (offset, end) =>
    chain.accounted
      ? [{ name: 'garbage', offset, length: end - offset, role: 'garbage', meaning }]
      : unknown(offset, end, reason),
  );
  const about = 'The heap: records lie in the order in which they got their room, and the chain gives the key order.';
  return children.length ? [group('User records', children, { role: 'value', meaning: about })] : [];
}

function directory(page: IndexPage, chain: DescribedChain): Field[] {
  const labels = new Map([chain.supremum, ...chain.records].map(({ origin, label }) => [origin, label]));
  const slots = Array.from({ length: page.slotCount }, (_, slot): Field => {
    const field = directorySlot.describe(page.bytes, slotOffset(page.bytes.length, slot));
    const origin = page.slot(slot);
    if (labels.has(origin)) {
      const owned = counted(headerOf(page.compact).owned.read(page.bytes, origin), 'record');
      return { ...field, detail: `Slot ${slot} points to the record ${labels.get(origin)}, which owns ${owned}.` };
    }
    return { ...field, detail: `Slot ${slot} points to byte ${origin}, which is no record of the chain.` };
  });
  const meaning = 'One slot for each group of records, slot 0 last, so that a search can bisect.';
  return slots.length ? [group('Page Directory', slots.reverse(), { role: 'directory', meaning })] : [];
}

/** `reason` says why bytes of the heap are unexplained, if any are. */
export function describeIndexBody(page: IndexPage, chain: DescribedChain, reason: string): Field[] {
  const fixed = { role: 'system', meaning: 'The two records that bound the chain on every index page.' } as const;
  const free = 'The heap grows into it from above and the directory from below.';
  return [
    pageHeader.describe(page.bytes),
    group('Infimum and supremum', [chain.infimum.field, chain.supremum.field], fixed),
    ...userRecords(page, chain, reason),
    ...unused(page.bytes, page.heapTop, page.directoryStart, free, 'Free space'),
    ...directory(page, chain),
  ];
}
