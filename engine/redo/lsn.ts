/**
 * A log sequence number counts every byte of the log's blocks, their headers and trailers too.
 * Records see only the 496 bytes between, so lengths are added in "data positions" and mapped back.
 * An LSN is a plain number: that is exact up to 8 PiB of log.
 */
export const LOG_BLOCK_SIZE = 512;
export const BLOCK_DATA_START = 12;
export const BLOCK_DATA_END = 508;
export const BLOCK_DATA_SIZE = BLOCK_DATA_END - BLOCK_DATA_START;

/** Where the first block of a new data directory's log starts. */
export const LOG_START_LSN = 16 * LOG_BLOCK_SIZE;

/** Block numbers start at 1 and wrap after this many. */
const BLOCK_NUMBERS = 2 ** 30;

export const blockStart = (lsn: number): number => Math.floor(lsn / LOG_BLOCK_SIZE) * LOG_BLOCK_SIZE;

/** The LOG_BLOCK_HDR_NO of the block that holds `lsn`. */
export const blockNumber = (lsn: number): number => (Math.floor(lsn / LOG_BLOCK_SIZE) % BLOCK_NUMBERS) + 1;

/** The start of the block with this number that lies nearest to `near`. */
export function lsnOfBlock(number: number, near: number): number {
  const period = BLOCK_NUMBERS * LOG_BLOCK_SIZE;
  const lsn = (number - 1) * LOG_BLOCK_SIZE;
  return lsn + Math.max(0, Math.round((near - lsn) / period)) * period;
}

/** How many bytes of records lie before `lsn`. */
export function dataPosition(lsn: number): number {
  const blocks = Math.floor(lsn / LOG_BLOCK_SIZE);
  const within = lsn - blocks * LOG_BLOCK_SIZE - BLOCK_DATA_START;
  return blocks * BLOCK_DATA_SIZE + Math.min(Math.max(within, 0), BLOCK_DATA_SIZE);
}

export function lsnAt(position: number): number {
  return position + Math.floor(position / BLOCK_DATA_SIZE) * (LOG_BLOCK_SIZE - BLOCK_DATA_SIZE) + BLOCK_DATA_START;
}

/** Where the next record starts after `length` bytes of records from `lsn`. */
export const lsnAfter = (lsn: number, length: number): number => lsnAt(dataPosition(lsn) + length);
