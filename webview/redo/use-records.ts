import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import type { Failure, Progress, RedoFilter, RedoSource } from '../../engine/api/protocol';
import { asFailure } from '../../extension/protocol/calls';
import { request } from '../state/host';
import { useStore } from '../state/store';
import { covers, emptyAt, grown, WINDOW_RECORDS, type RecordBuffer, type Side } from './record-buffer';

interface RecordsState {
  buffer?: RecordBuffer;
  failure?: Failure;
  /** A filter that few records pass makes a long search. */
  progress?: Progress;
  loading: boolean;
}

interface Records extends RecordsState {
  /** Fetches the records next to those held, unless a fetch is under way. */
  extend(side: Side): void;
  stop(): void;
}

/** The records around an LSN. They are fetched afresh when it lies outside them, or the filter or the file changes. */
export function useRecords(source: RedoSource, filter: RedoFilter, lsn: string): Records {
  const revision = useStore((state) => state.setup.revision);
  const [state, setState] = useState<RecordsState>({ loading: true });
  const running = useRef<AbortController>(null);
  const wanted = useRef<{ question: string; id: object }>(null);

  function load(buffer: RecordBuffer, side: Side): void {
    running.current?.abort();
    const controller = (running.current = new AbortController());
    const tell = (next: RecordsState): void => {
      if (running.current !== controller) return;
      if (!next.loading) running.current = null;
      setState(next);
    };
    // What is on screen stays there meanwhile.
    const waiting = { buffer: state.buffer, loading: true };
    tell(waiting);
    const direction = side === 'after' ? 'forwards' : 'backwards';
    request(
      'redoWindow',
      { ...source, filter, from: buffer.edges[side]!, direction, count: WINDOW_RECORDS },
      { signal: controller.signal, onProgress: (progress) => tell({ ...waiting, progress }) },
    ).then(
      (window) => tell({ buffer: grown(buffer, window, side), loading: false }),
      (error) => tell({ buffer, failure: asFailure(error), loading: false }),
    );
  }

  const question = JSON.stringify([source, filter, revision]);
  useLayoutEffect(() => {
    const { buffer } = state;
    if (wanted.current?.question === question && buffer?.id === wanted.current.id && covers(buffer, lsn)) return;
    const fresh = emptyAt(lsn);
    wanted.current = { question, id: fresh.id };
    load(fresh, 'after');
  }, [question, lsn]);
  useLayoutEffect(() => () => running.current?.abort(), []);

  return {
    ...state,
    extend(side) {
      if (state.buffer?.edges[side] !== undefined && !running.current && !state.failure) load(state.buffer, side);
    },
    stop: () => running.current?.abort(),
  };
}
