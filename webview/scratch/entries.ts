/** Which of the statements is selected. A new one takes the selection. */
import type { Entry, EntrySummary } from '../../extension/protocol/scratch';
import { caller } from '../state/host';
import { getState, keep, useStore } from '../state/store';
import { useLoaded } from '../state/use-request';

const KEPT = 'panel.entry';

export function selectEntry(id: number): void {
  keep(KEPT, { id, newest: getState().setup.panel?.entries.at(-1)?.id });
}

export function useSelectedEntry(entries: EntrySummary[]): { position: number; entry?: Entry & { id: number } } {
  const chosen = useStore(({ kept }) => kept[KEPT] as { id: number; newest?: number } | undefined);
  const holds = chosen !== undefined && chosen.newest === entries.at(-1)?.id;
  const position = holds ? entries.findIndex(({ id }) => id === chosen.id) : entries.length - 1;
  const id = entries[position]?.id;
  const load = async (): Promise<Entry & { id: number }> => ({
    ...((await caller.call('entry', { id })) as Entry),
    id,
  });
  const { value } = useLoaded(`${id} ${entries[position]?.status}`, id === undefined ? undefined : load);
  return { position, entry: value?.ending && value };
}
