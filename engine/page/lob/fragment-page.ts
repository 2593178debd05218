/** A ZLOB_FRAG page: the short ends of several streams, each in a fragment that a directory finds by its id. */
import { cover, group, unknown, unused, type Field } from '../../bytes/field';
import { counted } from '../../bytes/words';
import type { PageBody } from '../file-header';
import { dataField, ZLIB_DATA } from './data';
import {
  bodyEnd,
  fragmentCount,
  fragmentCountAt,
  fragmentHeader,
  fragmentPageHeader,
  fragmentSlot,
  fragmentSlotAt,
} from './layout';

/** Where the fragment at `offset` ends, or undefined if it does not lie between the header and `limit`. */
export function fragmentEnd(page: Buffer, offset: number, limit: number): number | undefined {
  if (offset < fragmentPageHeader.end || offset + fragmentHeader.byteLength > limit) return undefined;
  const length = fragmentHeader.length.read(page, offset);
  return length >= fragmentHeader.byteLength && offset + length <= limit ? offset + length : undefined;
}

function reportFault({ report, pageNo }: PageBody, offset: number, message: string): void {
  report({ page: pageNo, offset, code: 'off-page-fragment', message });
}

function describeList(body: PageBody, list: 'free' | 'used', limit: number): Field[] {
  const { page } = body;
  const fields: Field[] = [];
  const seen = new Set<number>();
  let pointer = fragmentPageHeader[list].offset;
  for (let at = fragmentPageHeader[list].read(page).first; at !== 0; at = fragmentHeader.next.read(page, at)) {
    const end = fragmentEnd(page, at, limit);
    if (end === undefined || seen.has(at)) {
      const fault = end === undefined ? 'where no fragment fits' : 'which it has already passed';
      reportFault(body, pointer, `The list of ${list} fragments leads to byte ${at}, ${fault}.`);
      break;
    }
    seen.add(at);
    pointer = at + fragmentHeader.next.offset;
    const start = at + fragmentHeader.byteLength;
    const isFree = list === 'free';
    const contents = isFree ? unused(page, start, end, 'Room for data.') : dataField(start, end - start, ZLIB_DATA);
    fields.push(
      group(isFree ? 'free fragment' : 'fragment', [fragmentHeader.describe(page, at), ...contents], {
        label: isFree ? 'free fragment' : `fragment ${fragmentHeader.id.read(page, at)}`,
        display: counted(end - start, 'byte'),
        meaning: isFree ? 'A piece of this page that is not in use.' : "Holds the end of one chunk's stream.",
      }),
    );
  }
  return fields;
}

function describeDirectory(body: PageBody): Field {
  const { page } = body;
  const countAt = fragmentCountAt(page);
  let count = fragmentCount.read(page, countAt);
  if (fragmentSlotAt(page, count - 1) < fragmentPageHeader.end) {
    reportFault(body, countAt, `The directory is said to have ${counted(count, 'slot')}, more than the page holds.`);
    count = 0;
  }
  const slots = Array.from({ length: count }, (_, id) => ({
    ...fragmentSlot.describe(page, fragmentSlotAt(page, id)),
    detail: `The slot of fragment ${id}.`,
  }));
  return group('Fragment directory', [...slots.reverse(), fragmentCount.describe(page, countAt)], {
    role: 'directory',
    meaning: 'Finds a fragment by its id, so that fragments can move within the page.',
  });
}

export function describeFragmentPage(body: PageBody): Field[] {
  const { page } = body;
  const directory = describeDirectory(body);
  const fragments = [...describeList(body, 'used', directory.offset), ...describeList(body, 'free', directory.offset)];
  return cover(
    [fragmentPageHeader.describe(page), ...fragments, directory],
    fragmentPageHeader.start,
    bodyEnd(page),
    (from, to) => unknown(from, to, 'No fragment on either list covers these bytes.'),
  );
}
