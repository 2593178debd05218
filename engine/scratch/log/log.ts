/** The redo log as mini-transactions see it, and its checkpoints. */
import { InputError } from '../../bytes/errors';
import { RedoCode } from '../../redo/records/codes';
import { RedoGroup, SYSTEM_SPACE_ID, type BufferPool, type RedoLog, type Space } from '../../storage';
import type { LogBuffer } from './buffer';
import type { LogRing } from './ring';

/** When the log since the checkpoint takes this share of the ring, pages are flushed until it takes the lower. */
const HIGH_WATER = 0.7;
const LOW_WATER = 0.3;

export class ScratchLog implements RedoLog {
  /** The spaces that the log has named since the checkpoint, each with the LSN of its latest change. */
  private readonly named = new Map<Space, { lsn: number }>();

  constructor(
    readonly ring: LogRing,
    readonly buffer: LogBuffer,
    private readonly pool: BufferPool,
    /** From the data directory: `./test/t.ibd`. */
    private readonly pathOf: (space: Space) => string,
  ) {}

  get lsn(): number {
    return this.buffer.lsn;
  }

  get checkpointLsn(): number {
    return this.ring.checkpoint.lsn;
  }

  makeRoom(): void {
    const { capacity } = this.ring;
    if (this.lsn - this.checkpointLsn > capacity * HIGH_WATER) this.checkpoint(this.lsn - capacity * LOW_WATER);
  }

  willChange(space: Space): void {
    if (space.id === SYSTEM_SPACE_ID) return;
    const latest = this.named.get(space);
    if (latest) latest.lsn = this.lsn;
    else {
      this.nameFiles([space]);
      this.named.set(space, { lsn: this.lsn });
    }
  }

  append({ buffer, length }: RedoGroup): void {
    if (length > this.ring.capacity * (1 - HIGH_WATER) * 0.8)
      throw new InputError('limit', 'One change needs more room than the redo log has. Use larger log files.');
    this.buffer.append(buffer, length);
  }

  /**
   * Writes the pages that were first changed before `flushBefore`, and moves the checkpoint up to the
   * oldest change that is still unwritten. Recovery finds its files by the names that come with the marker.
   */
  checkpoint(flushBefore = Infinity): void {
    this.pool.flush(flushBefore);
    const lsn = this.pool.oldestModification ?? this.lsn;
    for (const [space, latest] of this.named) if (latest.lsn < lsn) this.named.delete(space);
    this.nameFiles([...this.named.keys()]);
    const marker = Buffer.alloc(9);
    marker.writeBigUInt64BE(BigInt(lsn), marker.writeUInt8(RedoCode.CHECKPOINT));
    this.buffer.append(marker, marker.length);
    this.buffer.flush('checkpoint');
    this.ring.writeCheckpoint(lsn, this.buffer.size);
  }

  /** A last checkpoint at the very end of the log, with no marker: that is how a clean shutdown is known. */
  shutDown(): void {
    this.pool.flush();
    this.buffer.write('checkpoint', true);
    this.ring.writeCheckpoint(this.lsn, this.buffer.size);
  }

  private nameFiles(spaces: Space[]): void {
    if (spaces.length === 0) return;
    const group = new RedoGroup();
    for (const space of spaces) {
      const path = Buffer.from(`${this.pathOf(space)}\0`);
      group.record(RedoCode.FILE_NAME, space.id, 0).u16(path.length).bytes(path);
    }
    group.close();
    this.append(group);
  }
}
