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

/** The bytes of a page that the latest statement to write anything has changed. */
export function useChangedBytes(page: number): ChangedRange[] | undefined {
  const lsnRanges = useStore(({ setup }) => (setup.past ? undefined : setup.live?.written?.lsnRanges));
  const { value, loading } = useRequest('scratchChanges', lsnRanges && { page, lsnRanges });
  return loading ? undefined : value?.ranges;
}
