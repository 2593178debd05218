import type { VNode } from 'preact';
import { useStore } from '../state/store';
import { classes } from '../ui/format';
import { Dropdown, TextField } from '../ui/toolkit';
import { chooseReadView, useReadView, type ViewTexts } from './read-view';
import './versions.css';

const FIELDS: { key: keyof ViewTexts; name: string; placeholder: string; meaning: string }[] = [
  {
    key: 'ids',
    name: 'm_ids',
    placeholder: 'none',
    meaning: 'The transactions that were open when the view was taken.',
  },
  { key: 'minTrxId', name: 'min_trx_id', placeholder: 'lowest of m_ids', meaning: 'All lower ids had ended.' },
  { key: 'maxTrxId', name: 'max_trx_id', placeholder: 'required', meaning: 'The next id to be given out.' },
  {
    key: 'creatorTrxId',
    name: 'creator_trx_id',
    placeholder: '0',
    meaning: "The reader's own id, once it has written.",
  },
];

const NONE = 'none';
const TYPED = 'typed';
const NAMED = 'named ';

/** Chooses the read view, or takes its four numbers. Typing into a named view makes a copy of it. */
export function ReadViewPanel({ inline }: { inline?: boolean }): VNode {
  const { on, name, texts } = useReadView();
  const names = useStore((state) => state.namedViews)?.map((named) => named.name) ?? [];
  const choices = [
    { value: NONE, label: 'No view: the newest version' },
    { value: TYPED, label: 'As entered here' },
    ...names.map((label) => ({ value: NAMED + label, label })),
  ];
  const choose = (value: string): void =>
    chooseReadView({ on: value !== NONE, name: value.startsWith(NAMED) ? value.slice(NAMED.length) : undefined });
  const value = !on ? NONE : name === undefined ? TYPED : NAMED + name;
  return (
    <section class={classes('read-view', inline && 'inline', !on && 'off')} aria-label="Read view">
      <h2>Read view</h2>
      {(!inline || names.length > 0) && (
        <Dropdown key={names.join()} label="Which read view" choices={choices} value={value} onChange={choose} />
      )}
      {FIELDS.map(({ key, name: label, placeholder, meaning }) => (
        <div key={key} class="read-view-field" title={meaning}>
          <span aria-hidden="true">{label}</span>
          <TextField
            label={label}
            placeholder={placeholder}
            value={texts[key]}
            onInput={(text) => chooseReadView({ on: true, name: undefined, texts: { ...texts, [key]: text } })}
          />
        </div>
      ))}
    </section>
  );
}
