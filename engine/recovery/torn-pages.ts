/** Puts back, from their doublewrite copies, the pages whose write was cut short. */
import { parseSpaceFlags } from '../page/space-format';
import { fspHeader } from '../page/fsp-header';
import { checkStoredPage } from '../page/transform';
import type { FileSpace } from '../storage/space';
import { isSameVersion, soundCopy, type Copy } from './doublewrite';
import type { RedoRun } from './redo-run';

export class TornPages {
  /** The newest first. */
  private readonly copies: Copy[];

  constructor(
    private readonly run: RedoRun,
    copies: Copy[],
  ) {
    this.copies = copies.toSorted((a, b) => b.lsn - a.lsn);
  }

  /** For a file with no sound page: the format of the tablespace, if the buffer has its page 0. */
  formatOf(id: number): FileSpace['format'] | undefined {
    const formats = this.copiesOf(id, 0).map((copy) => {
      const format = parseSpaceFlags(fspHeader.flags.read(copy.read()));
      return format && soundCopy(copy, { format }) && format;
    });
    return formats.find((format) => format !== undefined);
  }

  private copiesOf(id: number, pageNo: number): Copy[] {
    return this.copies.filter(({ space, page }) => space === id && page === pageNo);
  }

  restoreAll(): void {
    const { spaces, checkpoint } = this.run;
    for (const id of new Set(this.copies.map(({ space }) => space))) {
      for (const { page, lsn } of this.copies.filter(({ space }) => space === id).sort((a, b) => a.page - b.page)) {
        const space = spaces.open(id);
        if (!space || page >= space.pageCount) continue;
        const { state } = checkStoredPage(space.read(page), space.format, space.cipher);
        // An old copy of a page that is empty now may be from before its table was truncated.
        const isLost = state === 'invalid' || (state === 'empty' && lsn >= checkpoint);
        // Page 0 holds the format and the key, so the file is opened again.
        if (isLost && this.restore(space, page) && page === 0) spaces.release(id);
      }
      spaces.release(id);
    }
  }

  /** Whether there was a whole copy. */
  restore(space: FileSpace, page: number): boolean {
    const { run } = this;
    for (const copy of this.copiesOf(space.id, page)) {
      const stored = soundCopy(copy, space);
      if (!stored) continue;
      if (copy.lsn < run.checkpoint && !isSameVersion(space.read(page), copy, space.format)) {
        const message = `The damaged page was replaced by its doublewrite copy of LSN ${copy.lsn}, which is older than the checkpoint and may lack changes.`;
        run.finding(space.id, { page, offset: 0, code: 'doublewrite-old-copy', message });
      }
      space.write(page, stored);
      run.report.restored.push({ file: run.nameOf(space.id), page });
      run.observer?.({ kind: 'restored', space: space.id, page, lsn: copy.lsn });
      return true;
    }
    return false;
  }
}
