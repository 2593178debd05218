import type { Context } from '../../handler';
import type { FrameComparison, Params } from '../../protocol';
import { fieldsOf } from '../diff';
import { pageView } from '../page';
import { Labels } from './labels';
import { frameView } from './pool';

export function frameComparison({ scratches, open }: Context, params: Params<'scratchFrame'>): FrameComparison {
  const { path, page } = params;
  const scratch = scratches.get(params.file.path);
  const { pool, spaces } = scratch.database;
  const [disk, memory] = [open({ path, at: 'disk' }), open({ path })];
  const space = spaces.at(spaces.nameOf(path));
  const frame = space && pool.peek(space, page);
  return {
    frame: frame && frameView(frame, new Labels(scratch)),
    memory: pageView(memory, page),
    disk: pageView(disk, page),
    changes: fieldsOf(disk, memory, page),
  };
}
