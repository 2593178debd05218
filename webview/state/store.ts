/** The one store that all views share. The editor keeps its place, history and settings over a reload. */
import { useLayoutEffect, useReducer } from 'preact/hooks';
import type { Setup } from '../../extension/protocol/messages';
import type { NamedView } from '../versions/read-view';
import type { Highlight } from './highlight';
import { NO_PAGE, type History } from './history';
import { host } from './host';
import type { JobName, JobState } from './jobs';

interface Saved extends History {
  /** The views' own settings, by name: see `useKept`. */
  kept: Record<string, unknown>;
}

export interface State extends Saved {
  setup: Setup;
  spaceId?: number | null;
  /** A passing remark, such as why a key was not found. */
  remark?: string;
  highlight?: Highlight;
  namedViews?: NamedView[];
  jobs?: Partial<Record<JobName, JobState>>;
}

let state: State = {
  place: { tab: 'page', page: NO_PAGE },
  back: [],
  forward: [],
  kept: {},
  ...(host.getState() as Saved | undefined),
  setup: { fileName: '', offsets: 'decimal', revision: 0 },
};

const listeners = new Set<() => void>();

export const getState = (): State => state;

export function update(change: Partial<State>): void {
  const before = state;
  state = { ...state, ...change };
  for (const listener of listeners) listener();
  if (state.place === before.place && state.kept === before.kept) return;
  // After the render that the change has queued, so that the request for a new page goes out first.
  setTimeout(() => {
    const { place, back, forward, kept } = state;
    host.setState({ place, back, forward, kept } satisfies Saved);
    if (place.page === NO_PAGE) return;
    host.postMessage({ type: 'moved', to: { tab: place.tab, page: place.page, offset: place.selection?.offset } });
  });
}

/** A part of the state. The component is drawn again when that part changes. */
export function useStore<Part>(select: (state: State) => Part): Part {
  const [, redraw] = useReducer<number, void>((count) => count + 1, 0);
  const part = select(state);
  useLayoutEffect(() => {
    const check = (): void => void (Object.is(select(state), part) || redraw());
    check();
    listeners.add(check);
    return () => void listeners.delete(check);
  });
  return part;
}

export function keep(name: string, value: unknown): void {
  update({ kept: { ...state.kept, [name]: value } });
}

/** Like `useState`, for a view's setting that should outlive a tab switch and a reload. It must survive JSON. */
export function useKept<Value>(name: string, initial: Value): [Value, (value: Value) => void] {
  const value = useStore(({ kept }) => kept[name] as Value | undefined);
  return [value ?? initial, (next) => keep(name, next)];
}
