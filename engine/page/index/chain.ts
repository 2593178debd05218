/** The records of an index page as fields, and as the chain that links them. */
import { DamageError } from '../../bytes/errors';
import { group, unknown, type Field } from '../../bytes/field';
import { findingFrom, ignoreFindings, type Report } from '../../bytes/finding';
import { hex } from '../../bytes/words';
import { describeBareRedundant, describeRecord } from '../../record/describe';
import { describeRedundantExtra } from '../../record/describe-extra';
import { headerOf } from '../../record/header';
import { keyLabel, keyOf } from '../../record/key';
import type { IndexLayout } from '../../record/layout';
import { RecordOffsets } from '../../record/offsets';
import type { IndexPage } from './index-page';

export interface DescribedRecord {
  origin: number;
  kind: 'infimum' | 'supremum' | 'row' | 'node-pointer' | 'metadata';
  label: string;
  field: Field;
  child?: number;
}

/** A record that states its own layout, as those of the change buffer do. */
export interface OwnRecord {
  label: string;
  children: Field[];
  child?: number;
}

export interface DescribedChain {
  /** From the infimum on; the supremum is last only if the chain reaches it. */
  records: DescribedRecord[];
  garbage: DescribedRecord[];
  infimum: DescribedRecord;
  supremum: DescribedRecord;
  /** Whether the records' sizes add up, so that every gap between them is known to be garbage. */
  accounted: boolean;
}

const MEANINGS = {
  infimum: 'A fixed record that is lower than any key: the chain starts here.',
  supremum: 'A fixed record that is higher than any key: the chain ends here.',
  row: 'One entry of the index.',
  'node-pointer': 'The lowest key of a child page, and the number of that page.',
  metadata: "MariaDB's hidden first row, which holds the defaults of instantly added columns.",
};

function described(origin: number, kind: DescribedRecord['kind'], label: string, children: Field[]): DescribedRecord {
  return {
    origin,
    kind,
    label,
    field: group('record', children, { label, value: String(origin), display: label, meaning: MEANINGS[kind] }),
  };
}

function fixedRecord({ bytes, compact, marks }: IndexPage, kind: 'infimum' | 'supremum'): DescribedRecord {
  const offset = marks[kind];
  const length = kind === 'infimum' ? 8 : marks.heapStart - offset;
  const intact = bytes.toString('latin1', offset, offset + kind.length) === kind;
  const text: Field = {
    name: kind,
    offset,
    length,
    value: intact ? kind : hex(bytes, offset, offset + length),
    meaning: MEANINGS[kind],
  };
  const header = { ...headerOf(compact).describe(bytes, offset), role: undefined };
  // A damaged header may claim wider offsets or a version, but the room is always one byte.
  const ends = compact ? [] : describeRedundantExtra(bytes, offset, [kind]).slice(0, 1);
  return described(offset, kind, kind, [
    ...ends.map((end) => ({ ...end, offset: header.offset - 1, length: 1, role: undefined })),
    header,
    text,
  ]);
}

function kindOf(page: IndexPage, origin: number): DescribedRecord['kind'] {
  if (!page.leaf) return 'node-pointer';
  return page.isMinimum(origin) ? 'metadata' : 'row';
}

/** With no schema a COMPACT record's data runs on, unexplained, to the next header in the heap. */
function bareRecord(page: IndexPage, origin: number, end: number, reason: string): DescribedRecord {
  const header = headerOf(page.compact);
  const stated = page.compact ? undefined : describeBareRedundant(page.bytes, origin);
  const children = stated ?? [header.describe(page.bytes, origin), ...unknown(origin, end, reason)];
  return described(origin, kindOf(page, origin), `heap_no ${header.heapNo.read(page.bytes, origin)}`, children);
}

function decodedRecord(page: IndexPage, layout: IndexLayout, record: RecordOffsets, report?: Report): DescribedRecord {
  const { origin } = record;
  const kind = kindOf(page, origin);
  const label = kind === 'metadata' ? 'metadata' : keyLabel(layout, keyOf(page.bytes, record));
  const children = describeRecord(page.bytes, layout, record, page.leaf, ({ name, offset }, { message }) => {
    // The key of a minimum record is filler, and so is a removed record's data once it is cleared.
    if (!page.isMinimum(origin))
      report?.({ page: page.pageNo, offset, code: 'invalid-value', message: `${name} of ${label}: ${message}` });
  });
  return { ...described(origin, kind, label, children), child: page.leaf ? undefined : record.child(page.bytes) };
}

function explainNext(page: IndexPage, { origin, field }: DescribedRecord, labels: Map<number, string>): void {
  const pointer = field.children?.find(({ name }) => name === 'record header')?.children?.at(-1);
  if (!pointer) return;
  const next = page.next(origin);
  if (next === 0) {
    pointer.detail = 'Nothing follows: this is the end of its list.';
    return;
  }
  const distance = next - origin;
  const target = labels.has(next) ? `the record ${labels.get(next)}` : 'where no record is';
  pointer.link = { offset: next };
  if (page.compact) pointer.display = `${distance < 0 ? '−' : '+'}${Math.abs(distance)} → ${next}`;
  pointer.detail = `${page.compact ? `${origin} ${distance < 0 ? '−' : '+'} ${Math.abs(distance)} = ` : 'Byte '}${next}, ${target}.`;
}

/** `reason` says why records are not decoded where there is no layout. Only what needs the layout is reported. */
export function describeChain(
  page: IndexPage,
  layout: IndexLayout | undefined,
  reason: string,
  report: Report,
  describeOwn?: (origin: number) => OwnRecord,
): DescribedChain {
  let whole = true;
  const live = page.records(() => (whole = false));
  const linked = new Set(live);
  const removed = page.garbage(ignoreFindings).filter((origin) => !linked.has(origin));
  const offsets = layout && new RecordOffsets(layout);
  const misfit = offsets && whole ? page.misfit(offsets, live) : undefined;
  if (misfit) report(findingFrom(misfit, { page: page.pageNo, offset: 0, code: 'heap-size' }));

  const heapOrder = [...live, ...removed].sort((a, b) => a - b);
  const headerLength = headerOf(page.compact).byteLength;
  const ends = new Map(
    heapOrder.map((origin, i) => [origin, (heapOrder[i + 1] ?? page.heapTop + headerLength) - headerLength]),
  );
  const describe = (origin: number, faults?: Report): DescribedRecord => {
    const end = ends.get(origin) ?? origin;
    try {
      const own = describeOwn?.(origin);
      if (own) return { ...described(origin, kindOf(page, origin), own.label, own.children), child: own.child };
    } catch (error) {
      const finding = findingFrom(error, { page: page.pageNo, offset: origin, code: 'record-format' });
      faults?.(finding);
    }
    if (!layout || !offsets) return bareRecord(page, origin, end, reason);
    try {
      if (page.locate(offsets, origin).end <= end) return decodedRecord(page, layout, offsets, faults);
    } catch (error) {
      if (!(error instanceof DamageError)) throw error;
    }
    if (faults) return bareRecord(page, origin, end, 'This record does not fit the schema.');
    return described(origin, 'row', 'cleared', [headerOf(page.compact).describe(page.bytes, origin)]);
  };

  const infimum = fixedRecord(page, 'infimum');
  const supremum = fixedRecord(page, 'supremum');
  const records = [infimum, ...live.map((origin) => describe(origin, report)), ...(whole ? [supremum] : [])];
  const garbage = removed.map((origin) => describe(origin));
  const all = [...records, ...garbage];
  const labels = new Map([supremum, ...all].map(({ origin, label }) => [origin, label]));
  for (const record of all) explainNext(page, record, labels);
  for (const { origin, kind, field } of records)
    if (kind === 'row' && page.isDeleted(origin)) field.label += ', delete-marked';
  for (const { field } of garbage) markAsGarbage(field);
  return { records, garbage, infimum, supremum, accounted: (layout ?? describeOwn) !== undefined && whole && !misfit };
}

function markAsGarbage(record: Field): void {
  const inherit = (field: Field): void => {
    if (field.role !== 'unknown') delete field.role;
    field.children?.forEach(inherit);
  };
  inherit(record);
  record.role = 'garbage';
  record.label = `garbage, was ${record.label}`;
  record.meaning = 'A removed record on the garbage list; an insert may take its room.';
}
