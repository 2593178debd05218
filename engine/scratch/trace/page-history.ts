/**
 * What each of the latest mini-transactions overwrote. A page as it was after any of them is the
 * page as it is now, with the later overwrites put back.
 */
import { isZero } from '../../bytes/field';
import { stampChecksum } from '../../page/checksum';
import { fileHeader, fileTrailer } from '../../page/file-header';
import type { BufferPool, Frame, Milestone, Space, StorageObserver } from '../../storage';
import { noteOf, type PageNote } from './page-note';

/** Once the steps take more memory than this, the oldest quarter goes. */
export const HISTORY_BYTES = 32 * 2 ** 20;
/** Upper estimates of what the objects take, beside the bytes. */
/** A step may be the only one of its statement, whose text it then keeps. */
const STEP_COST = 900;
const PAGE_COST = 700;
const MILESTONE_COST = 100;
const RUN_COST = 32;
/** Changes that are no more words apart than this are one run. */
const RUN_GAP = 2;
const WORD = 4;

/** Whom a step was made for. */
export interface Activity {
  id: number;
  kind: 'statement' | 'purge' | 'recovery';
  n?: number;
  connection?: string;
  text: string;
  /** With those that have been cut. */
  stepCount: number;
}

export interface PageChange extends PageNote {
  /** The types of its redo records, each once. */
  codes: number[];
  /** Where each run of changed bytes starts and ends, in pairs. */
  runs: number[];
  /** The runs as they were, end to end, in latin1: a string costs less than a Buffer, and pins no slab. */
  overwritten: string;
  /** The length of the file before the step. */
  pageCount: number;
}

export interface Step {
  id: number;
  activity?: Activity;
  fromLsn: number;
  toLsn: number;
  pages: PageChange[];
  milestones: Milestone[];
  cost: number;
}

interface Snapshot {
  space: Space;
  pageNo: number;
  bytes: Buffer;
  pageCount: number;
  codes: number[];
}

const wordsOf = (page: Buffer): Int32Array => new Int32Array(page.buffer, page.byteOffset, page.length / WORD);

function differingRuns(before: Buffer, after: Buffer): number[] {
  const [old, now] = [wordsOf(before), wordsOf(after)];
  const runs: number[] = [];
  for (let word = 0; word < old.length; word++) {
    if (old[word] === now[word]) continue;
    if (runs.length > 0 && word * WORD - runs[runs.length - 1] <= RUN_GAP * WORD) runs.pop();
    else runs.push(word * WORD);
    runs.push((word + 1) * WORD);
  }
  for (let nth = 0; nth < runs.length; nth += 2) {
    while (before[runs[nth]] === after[runs[nth]]) runs[nth]++;
    while (before[runs[nth + 1] - 1] === after[runs[nth + 1] - 1]) runs[nth + 1]--;
  }
  return runs;
}

function changeOf({ bytes, codes, pageCount }: Snapshot, frame: Frame): PageChange {
  const runs = differingRuns(bytes, frame.bytes);
  let length = 0;
  // The snapshot has served, so the runs are gathered at its start.
  for (let nth = 0; nth < runs.length; nth += 2) {
    bytes.copyWithin(length, runs[nth], runs[nth + 1]);
    length += runs[nth + 1] - runs[nth];
  }
  const { space, pageNo, type, indexId, level } = noteOf(frame);
  const overwritten = bytes.toString('latin1', 0, length);
  return { space, pageNo, type, indexId, level, codes: codes.slice(), runs: runs.slice(), overwritten, pageCount };
}

function putBack(page: Buffer, { runs, overwritten }: PageChange): void {
  for (let nth = 0, at = 0; nth < runs.length; nth += 2)
    at += page.write(overwritten.slice(at, at + runs[nth + 1] - runs[nth]), runs[nth], 'latin1');
}

/** A tablespace as it was after some step. */
export class PastSpace {
  private readonly later = new Map<number, PageChange[]>();
  pageCount: number;
  /** The newest step that `later` has. */
  private seen: number;

  constructor(
    private readonly history: PageHistory,
    private readonly space: Space,
    step: number,
  ) {
    this.seen = step;
    this.pageCount = space.pageCount;
    this.catchUp();
  }

  /** Turns the page as it is now into what it was. */
  rewind(pageNo: number, page: Buffer): void {
    this.catchUp();
    const changes = this.later.get(pageNo);
    if (!changes) return;
    for (let nth = changes.length - 1; nth >= 0; nth--) putBack(page, changes[nth]);
    const isUnwritten = isZero(page.subarray(fileHeader.pageNo.offset, page.length + fileTrailer.start));
    if (isUnwritten) page.fill(0);
    else stampChecksum(page, this.space.format);
  }

  private catchUp(): void {
    for (const { pages } of this.history.after(this.seen)) {
      for (const change of pages.filter(({ space }) => space === this.space)) {
        this.pageCount = Math.min(this.pageCount, change.pageCount);
        if (!this.later.get(change.pageNo)?.push(change)) this.later.set(change.pageNo, [change]);
      }
    }
    this.seen = this.history.latest;
  }
}

export class PageHistory implements StorageObserver {
  /** Their ids count up without a gap. */
  steps: Step[] = [];
  latest = 0;
  bytes = 0;
  activity?: Activity;
  private snapshots: Snapshot[] = [];
  private milestones: Milestone[] = [];
  private readonly spare: Buffer[] = [];

  constructor(private readonly pool: BufferPool) {}

  /** The earliest step after which the files can still be seen. */
  get earliest(): number {
    return this.latest - this.steps.length;
  }

  after(step: number): Step[] {
    return this.steps.slice(Math.max(0, step - this.earliest));
  }

  holding({ space, pageNo, bytes }: Frame): void {
    if (!this.snapshotOf(space, pageNo)) this.remember(space, pageNo, bytes);
  }

  recorded({ space, pageNo }: Frame, code: number): void {
    const codes = this.snapshotOf(space, pageNo)?.codes;
    if (codes && !codes.includes(code)) codes.push(code);
  }

  /** A page that is allocated is wiped before it is held, so this is the last chance to see what it had. */
  milestone(milestone: Milestone): void {
    const { kind, space, page } = milestone;
    this.milestones.push(milestone);
    if (kind === 'page-allocated' && !this.snapshotOf(space, page))
      this.remember(space, page, this.pool.peek(space, page)?.bytes ?? space.read(page));
  }

  committed(changed: readonly Frame[], fromLsn: number, toLsn: number): void {
    const { activity, milestones } = this;
    const pages = changed.map((frame) => changeOf(this.snapshotOf(frame.space, frame.pageNo) as Snapshot, frame));
    let cost = STEP_COST + milestones.length * MILESTONE_COST;
    for (const { runs, overwritten } of pages) cost += PAGE_COST + (runs.length / 2) * RUN_COST + overwritten.length;
    this.steps.push({ id: ++this.latest, activity, fromLsn, toLsn, pages, milestones, cost });
    if (activity) activity.stepCount++;
    this.bytes += cost;
    if (this.bytes > HISTORY_BYTES) this.cut();
  }

  released(): void {
    for (const { bytes } of this.snapshots) if (this.spare.length < 16) this.spare.push(bytes);
    this.snapshots = [];
    this.milestones = [];
  }

  private snapshotOf(space: Space, pageNo: number): Snapshot | undefined {
    return this.snapshots.find((snapshot) => snapshot.pageNo === pageNo && snapshot.space === space);
  }

  private remember(space: Space, pageNo: number, page: Buffer): void {
    const bytes = this.spare.pop() ?? Buffer.allocUnsafeSlow(page.length);
    bytes.set(page);
    this.snapshots.push({ space, pageNo, bytes, pageCount: space.pageCount, codes: [] });
  }

  private cut(): void {
    let count = 0;
    while (this.bytes > HISTORY_BYTES * 0.75) this.bytes -= this.steps[count++].cost;
    this.steps = this.steps.slice(count);
  }
}
