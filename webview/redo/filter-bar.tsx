import type { VNode } from 'preact';
import type { RedoFilter } from '../../engine/api/protocol';
import { parseNumber } from '../../extension/protocol/numbers';
import { go } from '../state/navigation';
import { keep, useKept } from '../state/store';
import { Dropdown, IconButton, TextField } from '../ui/toolkit';
import { shortType, type Log } from './log';

const FIELDS = { space: 'Space', page: 'Page', fromLsn: 'From LSN', toLsn: 'To LSN' };

/** As typed. */
type FilterTexts = Partial<Record<keyof typeof FIELDS | 'type', string>>;

const KEPT = 'redo.filter';
const ALL_TYPES = 'all';

export function showFiltered(texts: FilterTexts): void {
  keep(KEPT, texts);
  go({ tab: 'page' });
}

/** A text that cannot be read is left out of the filter, and named in `fault`. */
export function useFilter({ spaces }: Log): { filter: RedoFilter; fault?: string } {
  const [texts] = useKept<FilterTexts>(KEPT, {});
  let fault: string | undefined;
  const number = (key: keyof typeof FIELDS): number | undefined => {
    const text = texts[key]?.trim();
    if (!text) return undefined;
    const named = key === 'space' ? spaces.find(({ name }) => name === text)?.space : undefined;
    const value = named ?? parseNumber(text);
    if (value === undefined)
      fault ??= `${FIELDS[key]} is ignored: give a number${key === 'space' ? ', or a name as the list has it' : ''}.`;
    return value;
  };
  const filter = {
    types: texts.type ? [texts.type] : undefined,
    space: number('space'),
    page: number('page'),
    fromLsn: number('fromLsn')?.toString(),
    toLsn: number('toLsn')?.toString(),
  };
  return { filter, fault };
}

export function FilterBar({ log }: { log: Log }): VNode {
  const [texts, setTexts] = useKept<FilterTexts>(KEPT, {});
  const types = log.types
    .map(({ name }) => ({ value: name, label: shortType(name) }))
    .sort((a, b) => a.label.localeCompare(b.label));
  return (
    <div class="toolbar log-filter" role="search" aria-label="Filter">
      <Dropdown
        label="Type"
        choices={[{ value: ALL_TYPES, label: 'All types' }, ...types]}
        value={texts.type ?? ALL_TYPES}
        onChange={(type) => setTexts({ ...texts, type: type === ALL_TYPES ? undefined : type })}
      />
      {Object.entries(FIELDS).map(([key, label]) => (
        <TextField
          key={key}
          label={label}
          value={texts[key as keyof FilterTexts] ?? ''}
          onInput={(text) => setTexts({ ...texts, [key]: text })}
        />
      ))}
      <IconButton
        icon="clear-all"
        label="Clear the filter"
        disabled={!Object.values(texts).some(Boolean)}
        onClick={() => setTexts({})}
      />
    </div>
  );
}
