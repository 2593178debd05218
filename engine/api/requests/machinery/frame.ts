import type { Context } from '../../handler';
import type { FrameComparison, Params } from '../../protocol';
import { fieldsOf } from '../diff';
import { pageView } from '../page';
import { changedRanges } from '../redo/replay';
import { Labels } from './labels';
import { frameView } from './pool';

export function frameComparison({ scratches, open }: Context, params: Params<'scratchFrame'>): FrameComparison {
  const { path, page } = params;
  const scratch = scratches.get(params.file.path);
  const { pool, spaces } = scratch.database;
  const [disk, memory] = [open({ path, at: 'disk' }), open({ path })];
  const space = spaces.at(spaces.nameOf(path));
  const frame = space && pool.peek(space, page);
  const views = { memory: pageView(memory, page), disk: pageView(disk, page) };
  return {
    frame: frame && frameView(frame, new Labels(scratch)),
    ...views,
    ranges: changedRanges(views.disk.layers.at(-1)!.bytes, views.memory.layers.at(-1)!.bytes),
    changes: fieldsOf(disk, memory, page),
  };
}
