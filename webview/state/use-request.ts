import { useLayoutEffect, useState } from 'preact/hooks';
import type { Failure, Method, Progress, Result } from '../../engine/api/protocol';
import { asFailure, type CallOptions } from '../../extension/protocol/calls';
import type { OwnParams } from '../../extension/protocol/messages';
import { request } from './host';
import { useStore } from './store';

export interface Loaded<Value> {
  /** While loading, still the previous answer, so that nothing flickers. */
  value?: Value;
  failure?: Failure;
  progress?: Progress;
  loading: boolean;
}

/**
 * The engine's answer, asked for again when the parameters or the file change. A request that is
 * no longer wanted is cancelled. With no parameters, nothing is asked.
 */
export function useRequest<M extends Method>(method: M, params: OwnParams<M> | undefined): Loaded<Result<M>> {
  return useLoaded(JSON.stringify([method, params]), params && ((options) => request(method, params, options)));
}

/** The same for any way of loading. It runs again when `name` or the file changes. */
export function useLoaded<Value>(
  name: string,
  load: ((options: CallOptions) => Promise<Value>) | undefined,
): Loaded<Value> {
  const key = `${useStore((state) => state.setup.revision)} ${name}`;
  const [last, setLast] = useState<{ key?: string } & Omit<Loaded<Value>, 'loading'>>({});
  useLayoutEffect(() => {
    if (!load) return setLast({});
    const controller = new AbortController();
    const { signal } = controller;
    const onProgress = (progress: Progress): void => setLast((before) => ({ ...before, progress }));
    load({ signal, onProgress }).then(
      (value) => signal.aborted || setLast({ key, value }),
      (error) => signal.aborted || setLast({ key, failure: asFailure(error) }),
    );
    return () => controller.abort();
  }, [key]);
  if (!load) return { loading: false };
  return { value: last.value, failure: last.failure, progress: last.progress, loading: last.key !== key };
}
