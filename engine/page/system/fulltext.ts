/**
 * A FULLTEXT index is kept in ordinary tables. In those named FTS_…_INDEX_n, `ilist` says where a
 * word occurs: for each document its id, then its positions, then a zero byte. Each number is the
 * distance from the one before, in groups of seven bits of which the last has its top bit set.
 */
import type { Field } from '../../bytes/field';
import { shortened } from '../../bytes/words';
import type { IndexLayout } from '../../record/layout';

export interface Occurrence {
  docId: bigint;
  /** Byte offsets in the document. */
  positions: bigint[];
}

const WORD_TABLE = /^fts_[0-9a-f]{16}_[0-9a-f]{16}_index_\d$/i;
const MAX_NUMBER_BITS = 64n;

/** Undefined if the bytes are no whole list. */
function readIlist(bytes: Buffer): Occurrence[] | undefined {
  const found: Occurrence[] = [];
  let open: Occurrence | undefined;
  let number: bigint | undefined;
  for (const byte of bytes) {
    if (byte === 0 && number === undefined && open) {
      open = undefined;
      continue;
    }
    number = ((number ?? 0n) << 7n) | BigInt(byte & 0x7f);
    if (number >> MAX_NUMBER_BITS) return undefined;
    if (byte < 0x80) continue;
    if (open) open.positions.push((open.positions.at(-1) ?? 0n) + number);
    else found.push((open = { docId: (found.at(-1)?.docId ?? 0n) + number, positions: [] }));
    number = undefined;
  }
  return open || number !== undefined ? undefined : found;
}

/** Spells out the inline `ilist` of each of these records, if they are a FULLTEXT index's. */
export function explainIlists(page: Buffer, layout: IndexLayout, records: Field[]): void {
  if (!WORD_TABLE.test(layout.table.name)) return;
  for (const field of records.flatMap(({ children = [] }) => children)) {
    if (field.name !== 'ilist' || field.children) continue;
    const list = readIlist(page.subarray(field.offset, field.offset + field.length));
    const text = list?.map(({ docId, positions }) => `doc ${docId} at ${positions.join(', ')}`).join('; ');
    field.meaning = 'The documents that have this word, by FTS_DOC_ID, and the bytes at which it starts in each.';
    if (text) Object.assign(field, { display: shortened(text, 120), detail: shortened(text, 1000) });
  }
}
