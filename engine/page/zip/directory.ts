/** The dense directory, and all that follows from it: record headers, the ordinary directory, infimum and supremum. */
import { DamageError } from '../../bytes/errors';
import { directWriter } from '../../bytes/page-writer';
import { FIL_NULL } from '../../bytes/pointers';
import { counted } from '../../bytes/words';
import { compactHeader, InfoBit, RecordType } from '../../record/header';
import { fileHeader } from '../file-header';
import { directorySlot, landmarks, pageHeader, slotOffset } from '../index/page-header';
import { denseCount, denseSlot, denseSlotAt, FIRST_HEAP_NO, STREAM_START } from './layout';

const { infimum, supremum, heapStart } = landmarks(true);

export interface DenseDirectory {
  /** The chain in key order, then the garbage list. */
  origins: number[];
  chainLength: number;
  /** The same origins by `heap_no`, which is the order of their addresses. */
  heap: Uint16Array;
  heapTop: number;
}

export function readDenseDirectory(stored: Buffer, pageSize: number): DenseDirectory {
  const count = denseCount(stored);
  const chainLength = pageHeader.recordCount.read(stored);
  const heapTop = pageHeader.heapTop.read(stored);
  const slotCount = pageHeader.slotCount.read(stored);
  if (count < chainLength || denseSlotAt(stored, count - 1) <= STREAM_START) {
    const message = `PAGE_N_HEAP is ${count + FIRST_HEAP_NO}, which does not fit the page and its ${counted(chainLength, 'record')}.`;
    throw new DamageError(message, { offset: pageHeader.heapCount.offset });
  }
  if (heapTop < heapStart || heapTop > slotOffset(pageSize, slotCount - 1)) {
    const message = `PAGE_HEAP_TOP is ${heapTop}, which leaves no room for the page's fixed records or its ${counted(slotCount, 'slot')}.`;
    throw new DamageError(message, { offset: pageHeader.heapTop.offset });
  }
  const origins: number[] = [];
  for (let slot = 0; slot < count; slot++) {
    const offset = denseSlotAt(stored, slot);
    const origin = denseSlot.origin.read(stored, offset);
    if (origin + compactHeader.start < heapStart || origin > heapTop) {
      throw new DamageError(`Dense slot ${slot} points to byte ${origin}, outside the heap.`, { offset });
    }
    origins.push(origin);
  }
  return { origins, chainLength, heap: Uint16Array.from(origins).sort(), heapTop };
}

/** The header's members are written a byte or two at a time, since this runs for every record of a scan. */
function writeInfo(page: Buffer, origin: number, infoAndOwned: number, next: number | undefined): void {
  page[origin + compactHeader.owned.offset] = infoAndOwned;
  page.writeUInt16BE(next === undefined ? 0 : (next - origin) & 0xffff, origin + compactHeader.next.offset);
}

function writeHeapNo(page: Buffer, origin: number, heapNo: number, type: number): void {
  page.writeUInt16BE((heapNo << 3) | type, origin + compactHeader.heapNo.offset);
}

/** Links the chain and returns the records that own a group, infimum and supremum included. */
function linkChain(page: Buffer, stored: Buffer, chain: number[]): number[] {
  const owners = [infimum];
  const startsLevel = pageHeader.level.read(stored) > 0 && fileHeader.prev.read(stored) === FIL_NULL;
  writeInfo(page, infimum, 1, chain[0] ?? supremum);
  let groupSize = 1;
  chain.forEach((origin, slot) => {
    const at = denseSlotAt(stored, slot);
    const isOwner = denseSlot.owner.read(stored, at) === 1;
    const deleted = denseSlot.deleted.read(stored, at) ? InfoBit.DELETED : 0;
    const minimum = slot === 0 && startsLevel ? InfoBit.MINIMUM : 0;
    writeInfo(page, origin, deleted | minimum | (isOwner ? groupSize & 0xf : 0), chain[slot + 1] ?? supremum);
    groupSize = isOwner ? 1 : groupSize + 1;
    if (isOwner) owners.push(origin);
  });
  writeInfo(page, supremum, groupSize & 0xf, undefined);
  return [...owners, supremum];
}

export function rebuildHeaders(page: Buffer, stored: Buffer, { origins, chainLength, heap }: DenseDirectory): void {
  page.write('infimum', infimum, 'latin1');
  page.write('supremum', supremum, 'latin1');
  writeHeapNo(page, infimum, 0, RecordType.INFIMUM);
  writeHeapNo(page, supremum, 1, RecordType.SUPREMUM);
  const type = pageHeader.level.read(stored) === 0 ? RecordType.ORDINARY : RecordType.NODE_POINTER;
  heap.forEach((origin, index) => writeHeapNo(page, origin, FIRST_HEAP_NO + index, type));
  // The slots of garbage carry no flags, so a removed record does not keep its delete mark.
  for (let slot = chainLength; slot < origins.length; slot++) writeInfo(page, origins[slot], 0, origins[slot + 1]);

  const owners = linkChain(page, stored, origins.slice(0, chainLength));
  const slotCount = pageHeader.slotCount.read(stored);
  if (owners.length !== slotCount) {
    const message = `PAGE_N_DIR_SLOTS is ${slotCount}, but the dense directory makes ${counted(owners.length, 'group')}.`;
    throw new DamageError(message, { offset: pageHeader.slotCount.offset });
  }
  owners.forEach((origin, slot) => directorySlot.write(directWriter, page, origin, slotOffset(page.length, slot)));
}
