import type { VNode } from 'preact';
import type { Field } from '../../engine/api/protocol';
import { classes, counted, grouped } from '../ui/format';
import { selectionOf, type Selection } from './selection';

/** The top-level fields side by side. Each is as wide as its name, and shares the rest by its size. */
export function PartsBar(props: { fields: Field[]; current?: Field; onSelect(selection: Selection): void }): VNode {
  return (
    <nav class="parts" aria-label="Parts">
      {props.fields
        .filter((part) => part.length > 0)
        .map((part, index) => (
          <button
            type="button"
            key={index}
            class={classes(`part role-${part.role ?? 'value'}`)}
            style={{ flexGrow: part.length }}
            aria-current={part === props.current}
            title={`${part.name}, ${counted(part.length, 'byte')}. ${part.meaning ?? ''}`}
            onClick={() => props.onSelect(selectionOf(part))}
          >
            {part.name} <span class="muted">{grouped(part.length)}</span>
          </button>
        ))}
    </nav>
  );
}
