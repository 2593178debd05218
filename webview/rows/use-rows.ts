import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import type { Failure, RowAnchor, RowSelection } from '../../engine/api/protocol';
import { asFailure } from '../../extension/protocol/calls';
import { request } from '../state/host';
import { useStore } from '../state/store';
import { extended, positionOf, started, WINDOW_ROWS, type RowBuffer } from './row-buffer';

export interface Rows {
  buffer?: RowBuffer;
  failure?: Failure;
  loading: boolean;
  /** Fetches the rows next to those held, unless a fetch is under way. */
  extend(side: 'before' | 'after'): void;
}

/** The rows from an anchor on. They are fetched afresh for each new anchor object, and when the file changes. */
export function useRows(selection: RowSelection, anchor: RowAnchor): Rows {
  const revision = useStore((state) => state.setup.revision);
  const [state, setState] = useState<Omit<Rows, 'extend'>>({ loading: true });
  const running = useRef<AbortController>(null);

  async function load(from: RowAnchor, side?: 'before' | 'after'): Promise<void> {
    running.current?.abort();
    const { signal } = (running.current = new AbortController());
    const fetch = (at: RowAnchor): Promise<RowBuffer> =>
      request('rows', { ...selection, anchor: at, count: WINDOW_ROWS }, { signal }).then((window) =>
        started(window, from),
      );
    setState((before) => ({ ...before, loading: true }));
    try {
      let window = await fetch(from);
      // A key or a position past the last row shows the last rows.
      if (!side && window.rows.length === 0 && from.at !== 'start' && from.at !== 'end') {
        window = { ...(await fetch({ at: 'end' })), keyFound: false, pastEnd: true };
      }
      if (signal.aborted) return;
      setState(({ buffer }) => ({ loading: false, buffer: side && buffer ? extended(buffer, window, side) : window }));
    } catch (error) {
      if (signal.aborted) return;
      // A key that cannot be read, or damage further on, leaves the rows that are on screen.
      const keeps = side !== undefined || from.at === 'key';
      setState(({ buffer }) => ({ loading: false, failure: asFailure(error), buffer: keeps ? buffer : undefined }));
    }
  }

  useLayoutEffect(() => {
    void load(anchor);
    return () => running.current?.abort();
  }, [JSON.stringify(selection), anchor, revision]);

  const extend: Rows['extend'] = (side) => {
    const edge = state.buffer?.rows.at(side === 'after' ? -1 : 0);
    if (edge && !state.loading && !state.failure) void load({ at: side, position: positionOf(edge) }, side);
  };
  return { ...state, extend };
}
