import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import type { Failure, RowAnchor, RowSelection, RowWindow } from '../../engine/api/protocol';
import { asFailure } from '../../extension/protocol/calls';
import { request } from '../state/host';
import { update, useStore } from '../state/store';
import { extended, positionOf, started, WINDOW_ROWS, type RowBuffer } from './row-buffer';

export interface Rows {
  buffer?: RowBuffer;
  /** With a buffer: why no more rows can be had. */
  failure?: Failure;
  loading: boolean;
  /** Fetches the rows next to those held, unless a fetch is under way. */
  extend(side: 'before' | 'after'): void;
}

type Fetch = (anchor: RowAnchor) => Promise<RowWindow>;

/** The first rows to show for an anchor. Where it has none, the nearest end of the index is shown. */
async function firstRows(fetch: Fetch, anchor: RowAnchor): Promise<RowBuffer> {
  if (anchor.at === 'before') {
    // The position may be from before the file changed.
    const window = await fetch(anchor).catch(() => undefined);
    return window?.rows.length
      ? { ...started(window, anchor), showsEnd: true }
      : started(await fetch({ at: 'start' }), anchor);
  }
  const window = await fetch(anchor);
  if (window.rows.length > 0 || anchor.at === 'start' || anchor.at === 'end') {
    return { ...started(window, anchor), showsEnd: anchor.at === 'end' || window.pastEnd };
  }
  return { ...started(await fetch({ at: 'end' }), anchor), keyFound: false, showsEnd: true };
}

/** The rows around an anchor. They are fetched afresh for each new anchor object, and when the file changes. */
export function useRows(selection: RowSelection, anchor: RowAnchor): Rows {
  const revision = useStore((state) => state.setup.revision);
  const [state, setState] = useState<Omit<Rows, 'extend'>>({ loading: true });
  const running = useRef<AbortController>(null);

  function load(
    read: (fetch: Fetch) => Promise<RowBuffer>,
    onFailure: (failure: Failure) => Omit<Rows, 'extend' | 'loading'>,
  ): void {
    running.current?.abort();
    const { signal } = (running.current = new AbortController());
    setState((before) => ({ ...before, loading: true }));
    read((at) => request('rows', { ...selection, anchor: at, count: WINDOW_ROWS }, { signal })).then(
      (buffer) => signal.aborted || setState({ buffer, loading: false }),
      (error) => signal.aborted || setState({ ...onFailure(asFailure(error)), loading: false }),
    );
  }

  const { buffer } = state;
  useLayoutEffect(() => {
    load(
      (fetch) => firstRows(fetch, anchor),
      (failure) => {
        if (anchor.at !== 'key' || !buffer || buffer.anchor === anchor) return { failure };
        // A key that cannot be read leaves the rows that are on screen.
        update({ remark: failure.message });
        return { buffer };
      },
    );
    return () => running.current?.abort();
  }, [JSON.stringify(selection), anchor, revision]);

  const extend: Rows['extend'] = (side) => {
    const edge = buffer?.rows.at(side === 'after' ? -1 : 0);
    if (!buffer || !edge || state.loading || state.failure) return;
    load(
      async (fetch) => extended(buffer, await fetch({ at: side, position: positionOf(edge) }), side),
      (failure) => ({ buffer, failure }),
    );
  };
  return { ...state, extend };
}
