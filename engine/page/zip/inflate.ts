/** Rebuilds the page that InnoDB holds in memory from the zipped one that it stores. */
import { DamageError } from '../../bytes/errors';
import { externalReference } from '../../record/external-reference';
import { compactHeader } from '../../record/header';
import { landmarks, pageHeader } from '../index/page-header';
import type { SpaceFormat } from '../space-format';
import { inflate } from '../transform/zlib';
import { readDenseDirectory, rebuildHeaders, type DenseDirectory } from './directory';
import { columnAt, denseSlotAt, FIRST_HEAP_NO, readNumber, STREAM_START } from './layout';
import { measureRecord, parseZipIndex, type Gap, type RecordShape, type ZipIndex } from './record-shape';

export interface LogEntry {
  offset: number;
  heapNo: number;
  /** Where the entry's number, the record's NULL bitmap and lengths, and its data end. */
  numberEnd: number;
  extraEnd: number;
  end: number;
  /** The entry only wipes a removed record. */
  clears: boolean;
}

/** Where the parts of the stored page lie. It fills as the work goes on, so damage leaves what came before it. */
export interface ZipMap {
  directory?: DenseDirectory;
  index?: ZipIndex;
  /** The bytes that `index` was read from. */
  description?: Buffer;
  stream?: { end: number; inflatedLength: number };
  log: LogEntry[];
  /** The zero byte that ends the log. */
  logEnd?: number;
  references: { offset: number; heapNo: number }[];
}

/** The empty stored block with which zlib ends a full flush. */
const FLUSH_MARK = Buffer.from([0x00, 0x00, 0xff, 0xff]);

/** A full flush parts the field description from the heap. */
function descriptionLength(stream: Buffer, limit: number): number {
  const mark = stream.indexOf(FLUSH_MARK);
  return mark < 0 ? 0 : inflate(stream.subarray(0, mark + FLUSH_MARK.length), limit, true).bytes.length;
}

/** Most pieces are a few bytes, for which a loop beats a call into Buffer. */
function copy(source: Buffer, from: number, target: Buffer, to: number, length: number): void {
  if (length > 48) source.copy(target, to, from, from + length);
  else for (let i = 0; i < length; i++) target[to + i] = source[from + i];
}

const { heapStart } = landmarks(true);

class Inflation {
  readonly page: Buffer;
  /** Of the records that the stream and the log have brought so far, in heap order. */
  private readonly shapes: RecordShape[] = [];
  /** Where the uncompressed columns start. */
  private readonly columnsStart: number;

  constructor(
    private readonly stored: Buffer,
    pageSize: number,
    private readonly directory: DenseDirectory,
    private readonly index: ZipIndex,
    private readonly map: ZipMap,
  ) {
    this.page = Buffer.alloc(pageSize);
    stored.copy(this.page, 0, 0, STREAM_START);
    this.columnsStart = columnAt(stored, index.columnWidth, directory.heap.length - 1);
  }

  /** Measures the record that is to be at `heapIndex`, and checks that it fits there. */
  private measure(heapIndex: number, bytes: Buffer, first: number, step: 1 | -1): RecordShape {
    const { heap, heapTop } = this.directory;
    const shape = measureRecord(this.index, bytes, first, step);
    const origin = heap[heapIndex];
    const limit = heapIndex + 1 < heap.length ? heap[heapIndex + 1] + compactHeader.start : heapTop;
    if (origin + compactHeader.start - shape.extraLength < heapStart || origin + shape.dataLength > limit) {
      throw new DamageError(`The record with heap_no ${FIRST_HEAP_NO + heapIndex} does not fit its place in the heap.`);
    }
    return (this.shapes[heapIndex] = shape);
  }

  /** Spreads the stream's bytes over the heap, around the headers and gaps. It ends where the heap ended when it was made. */
  spread(heapBytes: Buffer): void {
    const { heap, heapTop } = this.directory;
    const hasExtraBytes = this.index.nullBitmapLength > 0 || this.index.fields.some(({ fixedLength }) => !fixedLength);
    let from = 0;
    let to = heapStart;
    const fillUpTo = (end: number): boolean => {
      if (end < to) throw new DamageError(`Two records of the dense directory overlap at byte ${end}.`);
      const length = Math.min(end - to, heapBytes.length - from);
      copy(heapBytes, from, this.page, to, length);
      from += length;
      to += length;
      return to === end;
    };
    for (let heapIndex = 0; heapIndex < heap.length; heapIndex++) {
      const origin = heap[heapIndex];
      const header = origin + compactHeader.start;
      // If the stream ends right at a header, it holds the record only if the bytes before were the record's own.
      if (!fillUpTo(header) || (from === heapBytes.length && !hasExtraBytes)) return;
      to = origin;
      for (const gap of this.measure(heapIndex, this.page, header - 1, -1).gaps) {
        if (!fillUpTo(origin + gap.start)) throw new DamageError('The zlib stream ends in the middle of a record.');
        to += gap.length;
      }
    }
    fillUpTo(heapTop);
    if (from < heapBytes.length) throw new DamageError(`The zlib stream goes on beyond PAGE_HEAP_TOP, ${heapTop}.`);
  }

  /** Applies the entries from `start` on, and returns their end. Each opens with `heap_no` - 1, doubled, plus 1 if it clears the record. */
  applyLog(start: number): number {
    let offset = start;
    while (offset < this.columnsStart && this.stored[offset] !== 0) {
      const { value, end: numberEnd } = readNumber(this.stored, offset);
      const heapIndex = (value >> 1) - 1;
      const clears = (value & 1) === 1;
      const heapNo = FIRST_HEAP_NO + heapIndex;
      const known = this.shapes.length;
      if (heapIndex < 0 || heapIndex >= Math.min(clears ? known : known + 1, this.directory.heap.length)) {
        throw new DamageError(`The modification log names heap_no ${heapNo}, which the page does not have.`, {
          offset,
        });
      }
      const ends = clears ? this.clear(heapIndex, numberEnd) : this.rewrite(heapIndex, numberEnd);
      if (ends.end >= this.columnsStart) break;
      this.map.log.push({ offset, heapNo, numberEnd, clears, ...ends });
      offset = ends.end;
    }
    if (offset >= this.columnsStart || this.stored[offset] !== 0) {
      throw new DamageError('The modification log runs into the uncompressed end of the page.', { offset });
    }
    this.map.logEnd = offset;
    if (this.shapes.length < this.directory.heap.length) {
      const heapNo = FIRST_HEAP_NO + this.shapes.length;
      throw new DamageError(`The record with heap_no ${heapNo} is in neither the stream nor the modification log.`);
    }
    return offset;
  }

  private clear(heapIndex: number, at: number): Pick<LogEntry, 'extraEnd' | 'end'> {
    const origin = this.directory.heap[heapIndex];
    this.page.fill(0, origin, origin + this.shapes[heapIndex].dataLength);
    return { extraEnd: at, end: at };
  }

  private rewrite(heapIndex: number, at: number): Pick<LogEntry, 'extraEnd' | 'end'> {
    const { stored, page } = this;
    const origin = this.directory.heap[heapIndex];
    const { extraLength, dataLength, gaps } = this.measure(heapIndex, stored, at, 1);
    for (let i = 0; i < extraLength; i++) page[origin + compactHeader.start - 1 - i] = stored[at + i];
    let from = at + extraLength;
    let done = 0;
    for (const { start, length } of [...gaps, { start: dataLength, length: 0 }]) {
      if (from + start - done > stored.length) return { extraEnd: from, end: Infinity };
      copy(stored, from, page, origin + done, start - done);
      from += start - done;
      done = start + length;
    }
    return { extraEnd: at + extraLength, end: from };
  }

  /** Only the records of the chain keep their references; those of garbage read as zeros. */
  fillGaps(logEnd: number): void {
    const { heap, origins, chainLength } = this.directory;
    const garbage = new Set(origins.slice(chainLength));
    let reference = this.columnsStart;
    const sourceOf = ({ isReference, length }: Gap, heapIndex: number): number => {
      if (!isReference) return this.columnsStart + (heap.length - 1 - heapIndex) * length;
      reference -= externalReference.byteLength;
      if (reference <= logEnd) throw new DamageError('The external references run into the modification log.');
      this.map.references.push({ offset: reference, heapNo: FIRST_HEAP_NO + heapIndex });
      return reference;
    };
    heap.forEach((origin, heapIndex) => {
      for (const gap of this.shapes[heapIndex].gaps) {
        const at = origin + gap.start;
        if (gap.isReference && garbage.has(origin)) this.page.fill(0, at, at + gap.length);
        else copy(this.stored, sourceOf(gap, heapIndex), this.page, at, gap.length);
      }
    });
  }
}

/** The result has the room of a File Trailer, all zero. `map` learns where the parts of `stored` lie. */
export function inflatePage(
  stored: Buffer,
  { pageSize }: SpaceFormat,
  map: ZipMap = { log: [], references: [] },
): Buffer {
  const directory = (map.directory = readDenseDirectory(stored, pageSize));
  const stream = stored.subarray(STREAM_START, denseSlotAt(stored, directory.heap.length - 1));
  const { bytes, consumed } = inflate(stream, pageSize + stream.length);
  map.stream = { end: STREAM_START + consumed, inflatedLength: bytes.length };
  const heapFrom = descriptionLength(stream.subarray(0, consumed), bytes.length);
  map.description = bytes.subarray(0, heapFrom);
  map.index = parseZipIndex(map.description, pageHeader.level.read(stored) === 0);

  const inflation = new Inflation(stored, pageSize, directory, map.index, map);
  inflation.spread(bytes.subarray(heapFrom));
  inflation.fillGaps(inflation.applyLog(map.stream.end));
  rebuildHeaders(inflation.page, stored, directory);
  return inflation.page;
}
