/** Where an LSN lies in a log's files, and so on its ring. */
import type { RedoFileInfo, RedoPlace } from '../../engine/api/protocol';

export const BLOCK_SIZE = 512;
/** A file's header and checkpoints, which the ring leaves out. */
const HEAD_BLOCKS = 4;

export type RingFile = Pick<RedoFileInfo, 'path' | 'blocks' | 'runs'>;

/** Fractions of the ring, from 0 to 1. */
export interface Arc {
  from: number;
  to: number;
}

const capacityOf = (files: RingFile[]): number =>
  files.reduce((sum, { blocks }) => sum + Math.max(0, blocks - HEAD_BLOCKS) * BLOCK_SIZE, 0);

/** The runs of all files in log order, each with the number of bytes before it on the ring. */
function runsOf(files: RingFile[]): { file: RingFile; firstBlock: number; lsn: number; end: number; at: number }[] {
  const runs = files.flatMap((file, index) =>
    file.runs.map(({ firstBlock, lsn, end }) => {
      const at = capacityOf(files.slice(0, index)) + (firstBlock - HEAD_BLOCKS) * BLOCK_SIZE;
      return { file, firstBlock, lsn: Number(lsn), end: Number(end), at };
    }),
  );
  return runs.sort((a, b) => a.lsn - b.lsn);
}

/** The end of a run counts as its last byte, unless another run starts there. */
export function placeOfLsn(files: RingFile[], lsn: string): RedoPlace | undefined {
  const run = runsOf(files).findLast((each) => each.lsn <= Number(lsn));
  if (!run || Number(lsn) > run.end) return undefined;
  const within = Math.min(Number(lsn), run.end - 1) - run.lsn;
  const block = run.firstBlock + Math.floor(within / BLOCK_SIZE);
  return { lsn, file: run.file.path, block, offset: within % BLOCK_SIZE };
}

/** An LSN that is not written yet lies where it will be, for up to one lap. */
export function fractionOf(files: RingFile[], lsn: number): number | undefined {
  const [runs, capacity] = [runsOf(files), capacityOf(files)];
  const run = runs.findLast((each) => each.lsn <= lsn);
  if (!run || lsn > run.end + (run === runs.at(-1) ? capacity : 0)) return undefined;
  return ((run.at + lsn - run.lsn) % capacity) / capacity;
}

export function lsnAtFraction(files: RingFile[], fraction: number): number | undefined {
  const position = Math.floor(fraction * capacityOf(files));
  const run = runsOf(files).find(({ at, lsn, end }) => position >= at && position < at + end - lsn);
  return run && run.lsn + position - run.at;
}

/** The parts of the ring that hold the log between two LSNs. */
export function arcsOf(files: RingFile[], from: number, to: number): Arc[] {
  const capacity = capacityOf(files);
  return runsOf(files)
    .map(({ at, lsn, end }) => ({
      from: (at + Math.max(from, lsn) - lsn) / capacity,
      to: (at + Math.min(to, end) - lsn) / capacity,
    }))
    .filter((arc) => arc.from < arc.to);
}

export const fileArcs = (files: RingFile[]): Arc[] =>
  files.map((_, index) => ({
    from: capacityOf(files.slice(0, index)) / capacityOf(files),
    to: capacityOf(files.slice(0, index + 1)) / capacityOf(files),
  }));

/** Moves labels on clockwise until each is `gap` from the last. The walk starts after the widest free stretch. */
export function spread(fractions: number[], gap: number): number[] {
  const order = [...fractions.keys()].sort((a, b) => fractions[a] - fractions[b]);
  const room = order.map((index, nth) => fractions[index] - fractions[order.at(nth - 1)!] + (nth === 0 ? 1 : 0));
  const first = room.indexOf(Math.max(...room));
  const moved = [...fractions];
  let last = -Infinity;
  for (let nth = first; nth < first + order.length; nth++) {
    const index = order[nth % order.length];
    last = moved[index] = Math.max(fractions[index] + (nth >= order.length ? 1 : 0), last + gap);
  }
  return moved;
}
