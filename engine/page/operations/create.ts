import { directWriter } from '../../bytes/page-writer';
import { compactHeader, RecordType, redundantHeader } from '../../record/header';
import { fileHeader, fileTrailer } from '../file-header';
import { Direction, landmarks, pageHeader } from '../index/page-header';
import { PageType } from '../page-type';
import { setGroup } from './directory';
import { set, setHeapNumber, setNext } from './records';

/**
 * Makes an empty index page. The File Header, the level, the index id and the segment headers stay
 * as they are, so it also empties a page that is in a tree.
 */
export function createPage(page: Buffer, compact: boolean, type: number = PageType.INDEX): void {
  const { infimum, supremum, heapStart } = landmarks(compact);
  set(page, fileHeader.type, type);
  page.fill(0, pageHeader.start, pageHeader.level.offset);
  page.fill(0, pageHeader.end, page.length + fileTrailer.start);
  const header = { slotCount: 2, heapTop: heapStart, compact: Number(compact), heapCount: 2 };
  pageHeader.writeAll(directWriter, page, { ...header, direction: Direction.NONE });

  const writeFixed = (nth: number, origin: number, text: string, recordType: number): void => {
    page.write(text, origin, 'latin1');
    setHeapNumber(page, origin, nth);
    setGroup(page, nth, origin, 1);
    if (compact) return compactHeader.type.write(directWriter, page, recordType, origin);
    redundantHeader.writeAll(directWriter, page, { fieldCount: 1, shortOffsets: 1 }, origin);
    page[origin + redundantHeader.start - 1] = text.length;
  };
  writeFixed(0, infimum, 'infimum\0', RecordType.INFIMUM);
  writeFixed(1, supremum, compact ? 'supremum' : 'supremum\0', RecordType.SUPREMUM);
  setNext(page, infimum, supremum);
}
