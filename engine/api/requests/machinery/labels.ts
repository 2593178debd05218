import { pageTypeName } from '../../../page/page-type';
import { CHANGE_BUFFER_INDEX_ID } from '../../../page/system/change-buffer';
import type { Scratch } from '../../../scratch';
import type { PageNote } from '../../../scratch/trace/page-note';
import type { Space, WritableTree } from '../../../storage';
import type { PageLabel } from '../../protocol';

/** Names pages by their file and their index. It reads no page, so it leaves the pool as it is. */
export class Labels {
  private readonly trees: Map<bigint, WritableTree>;

  constructor(private readonly scratch: Scratch) {
    this.trees = scratch.instance.openTrees();
  }

  fileOf(space: Space): Pick<PageLabel, 'path' | 'file' | 'spaceId'> {
    const { spaces } = this.scratch.database;
    const file = spaces.pathOf(space);
    return file
      ? { path: spaces.fullPath(file), file, spaceId: space.id }
      : { file: `dropped tablespace ${space.id}`, spaceId: space.id };
  }

  of({ space, pageNo, type, indexId, level }: PageNote): PageLabel {
    const label = { ...this.fileOf(space), page: pageNo, type: pageTypeName(type, 'MySQL') ?? String(type) };
    return indexId === undefined ? label : { ...label, index: { id: String(indexId), ...this.names(indexId), level } };
  }

  private names(indexId: bigint): { name: string; table?: string } {
    if (indexId === CHANGE_BUFFER_INDEX_ID) return { name: 'the change buffer' };
    const tree = this.trees.get(indexId);
    if (!tree) return { name: `index ${indexId}` };
    const { index, table } = tree.layout;
    return tree.space === this.scratch.database.system ? { name: table.name } : { name: index.name, table: table.name };
  }
}
