/** The editor's one read view, which the Versions and Rows tabs share. */
import type { ReadViewSpec } from '../../engine/api/protocol';
import { getState, keep, update, useStore, type State } from '../state/store';

/** A view to choose by its name, such as a live connection's. */
export interface NamedView {
  name: string;
  view: ReadViewSpec;
}

/** Replaces the views that the panel lists. One that is chosen is followed by its name. */
export const offerReadViews = (namedViews: NamedView[]): void => update({ namedViews });

/** As typed. */
export type ViewTexts = Record<keyof ReadViewSpec, string>;

interface Choice {
  on: boolean;
  /** Absent: the typed one. */
  name?: string;
  texts: ViewTexts;
}

const KEPT = 'read view';
const NO_CHOICE: Choice = { on: false, texts: { ids: '', minTrxId: '', maxTrxId: '', creatorTrxId: '' } };

const choiceIn = ({ kept }: State): Choice => (kept[KEPT] as Choice | undefined) ?? NO_CHOICE;

export const chooseReadView = (change: Partial<Choice>): void => keep(KEPT, { ...choiceIn(getState()), ...change });

export const switchReadView = (on: boolean): void => chooseReadView({ on, name: undefined });

const textsOf = ({ ids, minTrxId = '', maxTrxId, creatorTrxId = '' }: ReadViewSpec): ViewTexts => ({
  ids: ids.join(', '),
  minTrxId,
  maxTrxId,
  creatorTrxId,
});

/** Sees that transaction and all with lower ids. */
export function readAsOf(trxId: string): void {
  chooseReadView({ on: true, name: undefined, texts: textsOf({ ids: [], maxTrxId: String(Number(trxId) + 1) }) });
}

/** The engine judges the numbers. There is no view until max_trx_id is given. */
function specOf({ ids, minTrxId, maxTrxId, creatorTrxId }: ViewTexts): ReadViewSpec | undefined {
  if (maxTrxId.trim() === '') return undefined;
  return {
    ids: ids.match(/[^\s,[\]]+/g) ?? [],
    minTrxId: minTrxId.trim() || undefined,
    maxTrxId: maxTrxId.trim(),
    creatorTrxId: creatorTrxId.trim() || undefined,
  };
}

interface ReadView extends Choice {
  spec?: ReadViewSpec;
}

function resolved(choice: Choice, namedViews: NamedView[] = []): ReadView {
  const named = namedViews.find(({ name }) => name === choice.name);
  // A named view that has ended leaves none, and not whatever was typed before it.
  const on = choice.on && (choice.name === undefined || named !== undefined);
  const texts = named ? textsOf(named.view) : choice.texts;
  return { on, name: named?.name, texts, spec: on ? specOf(texts) : undefined };
}

export const currentReadView = (): ReadViewSpec | undefined =>
  resolved(choiceIn(getState()), getState().namedViews).spec;

export function useReadView(): ReadView {
  const namedViews = useStore((state) => state.namedViews);
  return resolved(useStore(choiceIn), namedViews);
}
