import { useMemo, useReducer } from 'preact/hooks';
import type { ReplayStep } from '../../engine/api/protocol';
import { request } from '../state/host';

const BLOCK = 200;
const KEPT_BLOCKS = 20;

/** A replay's steps by position, fetched a block at a time. One that has yet to come is undefined. */
export function useSteps(id: number): (position: number) => ReplayStep | undefined {
  const [, redraw] = useReducer<number, void>((count) => count + 1, 0);
  const blocks = useMemo(() => new Map<number, ReplayStep[]>(), [id]);
  return (position) => {
    if (position < 0) return undefined;
    const first = position - (position % BLOCK);
    if (!blocks.has(first)) {
      if (blocks.size >= KEPT_BLOCKS) blocks.delete([...blocks.keys()][0]);
      blocks.set(first, []);
      request('scratchReplay', { id, first, count: BLOCK }).then(
        (replay) => (blocks.set(first, replay?.steps ?? []), redraw()),
        // The tab's own request fails too, and says why.
        () => blocks.delete(first),
      );
    }
    return blocks.get(first)?.[position - first];
  };
}
