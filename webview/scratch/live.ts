/** What an editor does when its file belongs to the open scratch database. */
import type { Setup } from '../../extension/protocol/messages';
import { setHighlight } from '../state/highlight';
import { getState, update } from '../state/store';
import { offerReadViews } from '../versions/read-view';

/** Offers the connections' read views, and lights the pages that a new statement wrote. */
export function takeSetup(setup: Setup): void {
  const before = getState().setup.live;
  update({ setup });
  if (!setup.live && !before) return;
  const { views = [], written } = setup.live ?? {};
  offerReadViews(views);
  if (written?.id === before?.written?.id) return;
  setHighlight(written?.pages.length ? { title: written.title, steps: written.pages } : undefined);
}
