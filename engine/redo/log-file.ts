/** One file of a redo log: its header, its checkpoints, and which LSNs its blocks hold. */
import { InputError } from '../bytes/errors';
import { isZero } from '../bytes/field';
import { readRange, type ByteSource } from '../bytes/source';
import {
  blockHeader,
  CHECKPOINT_OFFSETS,
  checkpointBlock,
  isBlockIntact,
  LOG_FILE_HEADER_SIZE,
  LogFormat,
  logHeader,
} from './layout';
import { BLOCK_DATA_END, BLOCK_DATA_START, blockStart, LOG_BLOCK_SIZE, LOG_START_LSN, lsnOfBlock } from './lsn';
import { encryptedLog, recogniseLog, unsupportedLog, type LogIdentity } from './recognise';

export interface Checkpoint {
  file: LogFile;
  /** Of its block in the file. */
  offset: number;
  state: 'valid' | 'damaged' | 'empty';
  number: number;
  lsn: number;
  /** Before format 6: where the LSN lies in the ring's files, laid end to end. */
  ringOffset: number;
}

/** Blocks that follow each other both in a file and in the log. A reused file holds a new run and the rest of an old one. */
export interface Run {
  file: LogFile;
  /** Of its first block. */
  offset: number;
  lsn: number;
  /** Where its last block ends. */
  end: number;
}

const SAMPLES = 64;
/** How many blocks past a seeming edge of a run are searched for more of it, in case the edge is damage. */
const LOOK_BEYOND = 256;

export class LogFile {
  readonly identity: LogIdentity;
  readonly head: Buffer;
  readonly startLsn: number;
  readonly blockCount: number;
  readonly checkpoints: Checkpoint[];

  constructor(
    readonly path: string,
    readonly source: ByteSource,
  ) {
    const identity = recogniseLog(source);
    if (!identity) {
      const cause = source.size === 0 ? 'is empty' : 'is not a redo log, or has lost its header';
      throw new InputError('file', `${path} ${cause}. Choose an ib_logfile or #ib_redo file, or a data directory.`);
    }
    const refusal = unsupportedLog(path, identity);
    if (refusal) throw refusal;
    if (source.size < LOG_FILE_HEADER_SIZE) {
      throw new InputError('file', `${path} is cut short within its header. Copy it again.`);
    }
    this.identity = identity;
    this.head = readRange(source, 0, LOG_FILE_HEADER_SIZE);
    this.startLsn = Number(logHeader.startLsn.read(this.head));
    this.blockCount = Math.floor((source.size - LOG_FILE_HEADER_SIZE) / LOG_BLOCK_SIZE);
    this.checkpoints = CHECKPOINT_OFFSETS.map((offset) => this.checkpointAt(offset));
  }

  private checkpointAt(offset: number): Checkpoint {
    const stated = checkpointBlock.readAll(this.head, offset);
    const lsn = Number(stated.lsn);
    const sound = isBlockIntact(this.head, offset) && lsn >= LOG_START_LSN && Number.isSafeInteger(lsn);
    const empty = isZero(this.head, offset, offset + BLOCK_DATA_END);
    const state = sound ? 'valid' : empty ? 'empty' : 'damaged';
    return { file: this, offset, state, number: Number(stated.number), lsn, ringOffset: Number(stated.offset) };
  }

  /** Whether the block at `base` was written whole. Throws if it is encrypted. */
  isSound(bytes: Buffer, base: number): boolean {
    const length = blockHeader.dataLength.read(bytes, base);
    if (this.identity.encrypted && blockHeader.encrypted.read(bytes, base)) throw encryptedLog(this.path);
    const fits = length === LOG_BLOCK_SIZE || (length >= BLOCK_DATA_START && length <= BLOCK_DATA_END) || length === 0;
    return fits && blockHeader.number.read(bytes, base) > 0 && isBlockIntact(bytes, base);
  }

  /**
   * For each of some blocks, the LSN that the file's first block would have in the same run; undefined
   * for one that is not sound. A block's own number says this, and `near` settles how often that has wrapped.
   */
  private laps(first: number, count: number, near: number): (number | undefined)[] {
    const bytes = readRange(this.source, LOG_FILE_HEADER_SIZE + first * LOG_BLOCK_SIZE, count * LOG_BLOCK_SIZE);
    return Array.from({ length: Math.floor(bytes.length / LOG_BLOCK_SIZE) }, (_, i) => {
      const base = i * LOG_BLOCK_SIZE;
      if (!this.isSound(bytes, base)) return undefined;
      const lap = lsnOfBlock(blockHeader.number.read(bytes, base), near) - (first + i) * LOG_BLOCK_SIZE;
      // Format 6 reuses a file under a new name, and what it held before is no part of the log.
      const isLeftOver = this.identity.format >= LogFormat.V8_0_30 && isBlockIntact(this.head) && lap !== this.startLsn;
      return isLeftOver ? undefined : lap;
    });
  }

  /** The last block of a run in one direction from `known`, which is in it. */
  private edge(lap: number, known: number, direction: 1 | -1, near: number): number {
    const stride = Math.ceil(this.blockCount / SAMPLES);
    for (let inside = known; ;) {
      let outside = Math.max(-1, Math.min(this.blockCount, inside + direction * stride));
      while (Math.abs(outside - inside) > 1) {
        const middle = Math.floor((inside + outside) / 2);
        if (this.laps(middle, 1, near)[0] === lap) inside = middle;
        else outside = middle;
      }
      const first = direction > 0 ? outside : Math.max(0, inside - LOOK_BEYOND);
      const beyond = this.laps(first, direction > 0 ? LOOK_BEYOND : inside - first, near);
      const found = direction > 0 ? beyond.lastIndexOf(lap) : beyond.indexOf(lap);
      if (found < 0) return inside;
      inside = first + found;
    }
  }

  /** Finds the runs from a sample of the blocks and a search for their edges, so the cost hardly grows with the file. */
  findRuns(checkpoint: Checkpoint | undefined): Run[] {
    const stated = Number.isSafeInteger(this.startLsn) ? this.startLsn : 0;
    const near = checkpoint?.lsn ?? stated;
    const samples = Array.from({ length: SAMPLES + 1 }, (_, i) => Math.floor((i * (this.blockCount - 1)) / SAMPLES));
    // A short log may lie between the samples: at the file's start, or around the checkpoint.
    for (let block = 1; block < this.blockCount; block *= 2) samples.push(block);
    if (checkpoint) {
      samples.push(Math.floor(((checkpoint.ringOffset % this.source.size) - LOG_FILE_HEADER_SIZE) / LOG_BLOCK_SIZE));
      samples.push((blockStart(checkpoint.lsn) - blockStart(stated)) / LOG_BLOCK_SIZE);
    }
    const seen = new Map<number, { first: number; last: number }>();
    for (const block of new Set(samples.sort((a, b) => a - b))) {
      const lap = block >= 0 && block < this.blockCount ? this.laps(block, 1, near)[0] : undefined;
      if (lap !== undefined) seen.set(lap, { first: seen.get(lap)?.first ?? block, last: block });
    }
    return [...seen].map(([lap, sampled]) => {
      const first = this.edge(lap, sampled.first, -1, near) * LOG_BLOCK_SIZE;
      const end = (this.edge(lap, sampled.last, 1, near) + 1) * LOG_BLOCK_SIZE;
      return { file: this, offset: LOG_FILE_HEADER_SIZE + first, lsn: lap + first, end: lap + end };
    });
  }
}
