/** The overlay of a zipped index page as it is stored. */
import { unlessDamaged } from '../../bytes/errors';
import { cover, group, unknown, unused, type Field } from '../../bytes/field';
import { counted, hex, shortened } from '../../bytes/words';
import { externalReference } from '../../record/external-reference';
import { describeFileHeader } from '../frame';
import { pageHeader } from '../index/page-header';
import type { SpaceFormat } from '../space-format';
import type { DenseDirectory } from './directory';
import { inflatePage, type LogEntry, type ZipMap } from './inflate';
import { childColumn, columnAt, denseSlot, denseSlotAt, FIRST_HEAP_NO, STREAM_START, systemColumns } from './layout';

/** Its offsets count bytes of the inflated page, so here they lead nowhere. */
function describePageHeader(stored: Buffer): Field {
  const header = pageHeader.describe(stored);
  const children = header.children?.map((field) =>
    field.link && field.link.page === undefined
      ? { ...field, link: undefined, detail: 'An offset in the inflated page.' }
      : field,
  );
  return { ...header, children };
}

function describeStream({ stream }: ZipMap): Field[] {
  if (!stream) return [];
  const length = stream.end - STREAM_START;
  return [
    {
      name: 'zlib stream',
      offset: STREAM_START,
      length,
      role: 'value',
      meaning: "The lengths of the index's fields, then the records as they were when the page was last compressed.",
      display: `${counted(length, 'byte')} that inflate to ${counted(stream.inflatedLength, 'byte')}`,
    },
  ];
}

function describeLogEntry(stored: Buffer, { offset, heapNo, numberEnd, extraEnd, end, clears }: LogEntry): Field {
  const run = (name: string, from: number, to: number, role: Field['role'], meaning: string): Field[] =>
    to > from
      ? [{ name, offset: from, length: to - from, role, meaning, display: shortened(hex(stored, from, to), 43) }]
      : [];
  const display = `${clears ? 'clears' : 'writes'} heap_no ${heapNo}`;
  const number: Field = {
    name: 'heap_no',
    offset,
    length: numberEnd - offset,
    role: 'record-header',
    value: String(heapNo),
    meaning: 'Which record this is: stored as twice (heap_no − 1), plus 1 if the entry clears it.',
  };
  const children = [
    number,
    ...run(
      'extra bytes',
      numberEnd,
      extraEnd,
      'record-header',
      "The record's NULL bitmap and lengths, in reading order.",
    ),
    ...run('data', extraEnd, end, 'value', "The record's fields, less those that the end of the page keeps."),
  ];
  const meaning = clears ? 'Wipes the data of a record that was removed.' : 'A record that was inserted or changed.';
  return group('log entry', children, { display, label: display, meaning });
}

function describeLog(stored: Buffer, { log, logEnd }: ZipMap): Field[] {
  const fields = log.map((entry) => describeLogEntry(stored, entry));
  if (logEnd !== undefined) {
    fields.push({ name: 'end marker', offset: logEnd, length: 1, value: '0', meaning: 'A zero byte ends the log.' });
  }
  if (fields.length === 0) return [];
  const meaning = 'The changes since the page was last compressed. When it is full, the page is compressed again.';
  return [
    group('Modification log', fields, { role: 'header', meaning, display: counted(log.length, 'entry', 'entries') }),
  ];
}

/** One of the arrays at the page's end, which grow downwards; none if it is empty. */
const downwards = (name: string, fields: Field[], meaning: string): Field[] =>
  fields.length ? [group(name, fields.reverse(), { role: fields[0].role, meaning })] : [];

function describeColumns(stored: Buffer, { directory, index, logEnd, references }: ZipMap): Field[] {
  if (!directory || !index?.columnWidth || logEnd === undefined) return [];
  const layout = index.kind === 'node pointers' ? childColumn : systemColumns;
  const columns = Array.from(directory.heap, (_, heapIndex) => ({
    ...layout.describe(stored, columnAt(stored, layout.byteLength, heapIndex)),
    display: `of heap_no ${FIRST_HEAP_NO + heapIndex}`,
  }));
  const referenceFields = references.map(({ offset, heapNo }) => ({
    ...externalReference.describe(stored, offset),
    label: `reference of heap_no ${heapNo}`,
  }));
  return [
    ...downwards(
      'External references',
      referenceFields,
      'The references to off-page values, in heap order from the end.',
    ),
    ...downwards('Uncompressed columns', columns, 'A part of each record, in heap order from the end.'),
  ];
}

function describeDenseDirectory(stored: Buffer, { origins, chainLength }: DenseDirectory): Field[] {
  const slots = origins.map((origin, slot) => ({
    ...denseSlot.describe(stored, denseSlotAt(stored, slot)),
    display: `record at ${origin}`,
    detail:
      slot < chainLength ? `Record ${slot + 1} in key order.` : `Record ${slot - chainLength + 1} of the garbage list.`,
  }));
  return downwards(
    'Dense directory',
    slots,
    'A slot for each record, from the end: the chain in key order, then the garbage.',
  );
}

export function describeZipPage(stored: Buffer, format: SpaceFormat): Field[] {
  const map: ZipMap = { log: [], references: [] };
  const isSound = unlessDamaged(() => inflatePage(stored, format, map)) !== undefined;
  const fields = [
    describeFileHeader(stored, format),
    describePageHeader(stored),
    ...describeStream(map),
    ...describeLog(stored, map),
    ...describeColumns(stored, map),
    ...(map.directory ? describeDenseDirectory(stored, map.directory) : []),
  ];
  return cover(fields, 0, stored.length, (from, to) =>
    isSound
      ? unused(stored, from, to, 'Room into which the log grows up and the arrays at the end grow down.', 'free space')
      : unknown(from, to, 'The page does not inflate, so what lies here cannot be told.'),
  );
}
