/** Where the user is, and has been. */
import type { Selection } from '../bytes/selection';

export interface Place {
  tab: string;
  page: number;
  /** Which of the page's byte layers; by default the last. */
  layer?: number;
  selection?: Selection;
  /** The selected redo record. */
  lsn?: string;
  /** In a redo log, `page` is a block: of this file of the ring, or by default of the editor's own. */
  logFile?: string;
}

export interface History {
  place: Place;
  back: Place[];
  forward: Place[];
}

/** The page of a new editor, until the file says which to show first. */
export const NO_PAGE = -1;

const REMEMBERED = 100;

/** A selection and a layer belong to their page, so they stay behind when the page changes. */
export function moved(place: Place, to: Partial<Place>): Place {
  const { tab = place.tab, page = place.page } = to;
  return { ...(page === place.page && place), ...to, tab, page };
}

export function visit(history: History, to: Partial<Place>): History {
  const place = moved(history.place, to);
  if (JSON.stringify(place) === JSON.stringify(history.place)) return history;
  const back = history.place.page === NO_PAGE ? [] : [...history.back, history.place].slice(-REMEMBERED);
  return { place, back, forward: [] };
}

export function stepBack(history: History): History {
  const { place, back, forward } = history;
  return back.length === 0
    ? history
    : { place: back[back.length - 1], back: back.slice(0, -1), forward: [place, ...forward] };
}

export function stepForward(history: History): History {
  const { place, back, forward } = history;
  return forward.length === 0 ? history : { place: forward[0], back: [...back, place], forward: forward.slice(1) };
}
