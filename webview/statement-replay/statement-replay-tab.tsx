import './statement-replay.css';
import type { VNode } from 'preact';
import type { ReplaySummary } from '../../engine/api/protocol';
import { Unanswered } from '../scratch/machinery';
import type { PanelTabProps } from '../scratch/tabs';
import { shift } from '../state/navigation';
import { keep, useKept } from '../state/store';
import { useRequest } from '../state/use-request';
import { fitted } from '../ui/format';
import { Placeholder } from '../ui/messages';
import { Dropdown } from '../ui/toolkit';
import { Player } from './player';

const CHOICE = 'replay.choice';
const OFFERED = 50;

/** A choice holds until another statement is selected in the panel's list, or run. */
interface Choice {
  id: number;
  entry?: number;
}

export function showReplay(id: number, entry: PanelTabProps['entry']): void {
  keep(CHOICE, { id, entry: entry?.id } satisfies Choice);
  shift({ tab: 'replay' });
}

const labelOf = ({ text }: ReplaySummary): string => fitted(text.replace(/\s+/g, ' '), 60);

export function StatementReplayTab({ entry }: PanelTabProps): VNode {
  const { value: all, failure } = useRequest('scratchReplays', {});
  const [choice] = useKept<Choice | undefined>(CHOICE, undefined);
  // Statements are counted anew after a crash, so the number alone could name another one.
  const isSelected = ({ n, text }: ReplaySummary): boolean =>
    n !== undefined && n === entry?.n && entry.text.includes(text.slice(0, 20));
  const chosen =
    all?.find(({ id }) => id === choice?.id && choice.entry === entry?.id) ?? all?.find(isSelected) ?? all?.[0];
  const loaded = useRequest('scratchReplay', chosen && { id: chosen.id, count: 0 });
  if (all?.length === 0) {
    return (
      <Placeholder icon="history" title="Nothing to replay yet">
        <p>Run a statement that changes something, then step through its mini-transactions here.</p>
      </Placeholder>
    );
  }
  if (!all || !chosen || !loaded.value) return <Unanswered title="The replay" failure={failure ?? loaded.failure} />;
  const offered = all.filter((summary, nth) => nth < OFFERED || summary === chosen);
  return (
    <Player replay={loaded.value}>
      <Dropdown
        key={offered.map(({ id }) => id).join()}
        label="Statement to replay"
        choices={offered.map((summary) => ({ value: String(summary.id), label: labelOf(summary) }))}
        value={String(chosen.id)}
        onChange={(id) => showReplay(Number(id), entry)}
      />
    </Player>
  );
}
