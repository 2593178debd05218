/** A batch of pages goes to the doublewrite buffer first, so that a write that is torn has a whole copy. */
import { writeInPlace, type FileSpace, type PageWrite, type Space } from '../storage';

export class Doublewrite {
  /** The spaces of the last batch, whose copies may not be overwritten until they are synced. */
  private readonly unsynced = new Set<Space>();

  /** The buffer's first block is the system tablespace's second extent. */
  constructor(private readonly system: FileSpace) {}

  write(batch: PageWrite[]): void {
    const copies = batch.filter(({ space }) => !space.format.temporary);
    if (copies.length > 0) {
      for (const space of this.unsynced) space.sync();
      this.unsynced.clear();
      this.system.write(this.system.format.pagesPerExtent, Buffer.concat(copies.map(({ stored }) => stored)));
      this.system.sync();
      for (const { space } of copies) this.unsynced.add(space);
    }
    writeInPlace(batch);
  }
}
