import { existsSync, realpathSync } from 'node:fs';
import { sep } from 'node:path';
import { InputError } from '../bytes/errors';
import type { Job } from '../bytes/job';
import { overlays, type Overlay } from '../bytes/source';
import { Scratch } from '../scratch';
import { overlayOf } from '../scratch/overlay';

const resolved = (path: string): string => (existsSync(path) ? realpathSync(path) : path);

/** The scratch databases of one engine. While one is open, its files read as its buffer pool and log buffer have them. */
export class OpenScratches {
  private readonly open = new Map<string, { scratch: Scratch; overlay: Overlay }>();

  /** `forget` drops what is cached of the files whose paths pass a test. */
  constructor(private readonly forget: (isStale: (path: string) => boolean) => void) {}

  find(directory: string): Scratch | undefined {
    return this.open.get(resolved(directory))?.scratch;
  }

  get(directory: string): Scratch {
    const scratch = this.find(directory);
    if (scratch) return scratch;
    throw new InputError('usage', `The scratch database ${directory} is not open. Open it first.`);
  }

  add(directory: string): Scratch {
    const scratch = new Scratch(directory, { tracksWrites: true });
    const overlay = overlayOf(scratch.database);
    this.open.set(scratch.database.path, { scratch, overlay });
    overlays.add(overlay);
    this.changed(scratch);
    return scratch;
  }

  /** Runs whatever may change a database or close it. */
  *change<Result>(directory: string, work: (scratch: Scratch) => Job<Result>): Job<Result> {
    const scratch = this.get(directory);
    try {
      return yield* work(scratch);
    } finally {
      this.changed(scratch);
    }
  }

  changed({ database: { path }, isOpen }: Scratch): void {
    const entry = this.open.get(path);
    if (entry && !isOpen) {
      overlays.delete(entry.overlay);
      this.open.delete(path);
    }
    this.forget((file) => !existsSync(file) || `${realpathSync(file)}${sep}`.startsWith(path + sep));
  }

  closeAll(): void {
    for (const { scratch } of this.open.values()) {
      try {
        scratch.shutDown();
      } finally {
        this.changed(scratch);
      }
    }
  }
}
