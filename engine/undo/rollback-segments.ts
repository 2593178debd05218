/** Finds the rollback segments of a tablespace. */
import { DamageError } from '../bytes/errors';
import { findingFrom, type Report } from '../bytes/finding';
import { FIL_NULL } from '../bytes/pointers';
import { fileHeader } from '../page/file-header';
import { PageType } from '../page/page-type';
import {
  isRollbackSegmentPage,
  RSEG_ARRAY_PAGE,
  rsegArraySlot,
  rsegArraySlotOffset,
} from '../page/undo/rollback-segment';
import { RSEG_SLOT_COUNT, rsegSlot, rsegSlotOffset, TRX_SYS_PAGE } from '../page/undo/trx-sys';
import type { PageReader } from '../space/page-reader';
import { readSegments } from '../space/segments';

/** The system tablespace or an undo tablespace: a file, or a pool of pages that are being changed. */
export interface UndoSpace extends PageReader {
  readonly spaceId: number;
}

export interface RollbackSegment {
  space: UndoSpace;
  /** Its header page. */
  page: number;
  /** Absent for an undo tablespace of MySQL 5.7 or MariaDB whose system tablespace is not at hand. */
  id?: number;
}

/** MySQL 8 numbers undo tablespaces down from just below its own reserved ids, in rounds of 127. */
const HIGHEST_UNDO_ID = 0xffffffef;
const UNDO_SPACES = 127;
const ROUNDS = 400000;

/** The number by which MySQL 8's roll pointers name this tablespace; undefined for any other kind. */
export function undoSpaceNumber(spaceId: number): number | undefined {
  const nth = HIGHEST_UNDO_ID - spaceId;
  return nth >= 0 && nth < UNDO_SPACES * ROUNDS ? (nth % UNDO_SPACES) + 1 : undefined;
}

export interface RsegSlot {
  id: number;
  spaceId: number;
  page: number;
}

/** The slots of TRX_SYS that are in use. */
export function systemSlots(system: PageReader): RsegSlot[] {
  const page = system.page(TRX_SYS_PAGE);
  if (fileHeader.type.read(page) !== PageType.TRX_SYS)
    throw new DamageError(`Page ${TRX_SYS_PAGE} is not the TRX_SYS page.`, { page: TRX_SYS_PAGE });
  const slots = Array.from({ length: RSEG_SLOT_COUNT }, (_, id) => ({
    id,
    ...rsegSlot.readAll(page, rsegSlotOffset(id)),
  }));
  return slots.filter((slot) => slot.page !== FIL_NULL);
}

function listed(space: UndoSpace, system: PageReader | undefined, report: Report): Omit<RollbackSegment, 'space'>[] {
  if (undoSpaceNumber(space.spaceId) !== undefined) {
    const array = space.page(RSEG_ARRAY_PAGE);
    return Array.from({ length: RSEG_SLOT_COUNT }, (_, id) => ({
      id,
      page: rsegArraySlot.read(array, rsegArraySlotOffset(id)),
    })).filter(({ page }) => page !== FIL_NULL);
  }
  const { temporary } = space.format;
  if (system && !temporary) return systemSlots(system).filter(({ spaceId }) => spaceId === space.spaceId);
  // A header is the first page of a file segment of its own.
  const headers = readSegments(space, report)
    .flatMap(({ fragments }) => fragments.slice(0, 1))
    .filter((page) => isRollbackSegmentPage(space.page(page)));
  // TRX_SYS does not list those of the temporary tablespace, which are made in order from number 1 on.
  return headers.map((page, nth) => (temporary ? { page, id: nth + 1 } : { page }));
}

/** Those whose header is sound; the others are reported. */
export function rollbackSegmentsOf(
  space: UndoSpace,
  system: PageReader | undefined,
  report: Report,
): RollbackSegment[] {
  const orReported = <Item>(page: number, read: () => Item[]): Item[] => {
    try {
      return read();
    } catch (error) {
      report(findingFrom(error, { page, offset: 0, code: 'rollback-segment' }));
      return [];
    }
  };
  const listPage = space.spaceId === 0 ? TRX_SYS_PAGE : RSEG_ARRAY_PAGE;
  return orReported(listPage, () => listed(space, space.spaceId === 0 ? space : system, report)).flatMap(
    ({ id, page }) =>
      orReported(page, () => {
        if (isRollbackSegmentPage(space.page(page))) return [{ space, page, id }];
        throw new DamageError(`Page ${page} should be the header of rollback segment ${id}, but is none.`);
      }),
  );
}
