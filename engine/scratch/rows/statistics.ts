import { sampleStatistics } from '../../query/statistics/sampling';
import type { TableStatistics } from '../../query/table';
import { BTree } from '../../space/btree';
import type { WritableTree } from '../../storage';

export const readerOf = ({ pages, rootPage, indexId, layout }: WritableTree): BTree =>
  new BTree(pages, rootPage, indexId, layout);

/** The number of rows follows every insert and delete. The rest is sampled again once a tenth of the rows have changed. */
export class LiveStatistics {
  private sampled?: TableStatistics;
  private changes = 0;
  private growth = 0;

  constructor(private readonly trees: readonly WritableTree[]) {}

  /** `growth` is 1 for an insert, 0 for an update and -1 for a delete. */
  noteChange(growth: number): void {
    this.changes++;
    this.growth += growth;
  }

  current(): TableStatistics {
    const sampled = this.sampled && this.changes <= this.sampled.rows / 10 ? this.sampled : this.analyze();
    return { ...sampled, rows: Math.max(0, sampled.rows + this.growth) };
  }

  analyze(): TableStatistics {
    this.changes = this.growth = 0;
    return (this.sampled = sampleStatistics(this.trees.map(readerOf)));
  }
}
