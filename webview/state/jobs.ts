/** Whole-file work. Unlike a view's request, a job goes on, and its result stays, while other tabs are shown. */
import type { Failure, Progress, Result } from '../../engine/api/protocol';
import { asFailure } from '../../extension/protocol/calls';
import type { OwnParams } from '../../extension/protocol/messages';
import { request } from './host';
import { getState, update, useStore } from './store';

export type JobName = 'verify' | 'statistics' | 'diff' | 'redoTotals';

export interface JobState<Value = unknown> {
  /** Of the file when the job started. */
  revision: number;
  /** Present while it runs. */
  controller?: AbortController;
  progress?: Progress;
  value?: Value;
  failure?: Failure;
}

export const cancelJob = (name: JobName): void => getState().jobs?.[name]?.controller?.abort();

/** Takes the place of an earlier job of that name. */
export function startJob<Name extends JobName>(name: Name, params: OwnParams<Name>): void {
  cancelJob(name);
  const controller = new AbortController();
  const { revision } = getState().setup;
  const put = (job: Partial<JobState>): void => update({ jobs: { ...getState().jobs, [name]: { revision, ...job } } });
  const tell = (job: Partial<JobState>): void => void (getState().jobs?.[name]?.controller === controller && put(job));
  put({ controller });
  request(name, params, { signal: controller.signal, onProgress: (progress) => tell({ controller, progress }) }).then(
    (value) => tell({ value }),
    (error) => tell({ failure: asFailure(error) }),
  );
}

export function useJob<Name extends JobName>(name: Name): JobState<Result<Name>> | undefined {
  return useStore(({ jobs }) => jobs?.[name] as JobState<Result<Name>> | undefined);
}
