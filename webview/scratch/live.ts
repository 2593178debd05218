/** What an editor does when its file belongs to the open scratch database. */
import type { Setup } from '../../extension/protocol/messages';
import type { ChangedRange } from '../bytes/changes';
import { setHighlight } from '../state/highlight';
import { getState, update, useStore } from '../state/store';
import { useRequest } from '../state/use-request';
import { offerReadViews } from '../versions/read-view';

/** Offers the connections' read views, and lights the pages that a new statement wrote. */
export function takeSetup(setup: Setup): void {
  const before = getState().setup.live;
  update({ setup });
  if (!setup.live && !before) return;
  const { views = [], written } = setup.live ?? {};
  offerReadViews(views);
  if (written?.id === before?.written?.id) return;
  const steps = written?.pages.map(({ page, type }) => ({ page, note: type }));
  setHighlight(steps?.length ? { title: written!.title, steps } : undefined);
}

/** The bytes of a page that the latest statement to write anything has changed, or in a replay the step on show. */
export function useChangedBytes(page: number): ChangedRange[] | undefined {
  const lsnRanges = useStore(({ setup }) => setup.live?.written?.lsnRanges);
  const step = useStore(({ setup }) => setup.past?.id);
  const params = step === undefined ? lsnRanges && { page, lsnRanges } : { page, lsnRanges: [], step };
  const { value, loading } = useRequest('scratchChanges', params);
  return loading ? undefined : value?.ranges;
}
