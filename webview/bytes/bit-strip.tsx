import type { VNode } from 'preact';
import type { Field } from '../../engine/api/protocol';
import { classes } from '../ui/format';
import { bitsText } from './field-text';
import { roleOf, selectionOf, type Selection } from './selection';

interface BitStripProps {
  bytes: Uint8Array;
  /** Leads to a structure of bit fields. */
  path: Field[];
  selected?: Field;
  onSelect(selection: Selection): void;
}

/** A structure's bits as they lie, each run over its name. The inspector's rows give the same by keyboard. */
export function BitStrip({ bytes, path, selected, onSelect }: BitStripProps): VNode {
  const group = path[path.length - 1];
  return (
    <section class="bit-strip" aria-label={`${group.name}, bit by bit`}>
      <h2>{group.name}, bit by bit</h2>
      <div class="bit-runs">
        {group.children?.map((field, index) => (
          <div
            key={index}
            class={classes(`bit-run role-${roleOf([...path, field])}`, field === selected && 'selected')}
            title={field.meaning}
            onClick={() => onSelect(selectionOf(field))}
          >
            <code>{bitsText(bytes, field)}</code>
            <span>{field.name.replace(/_flag$/, '')}</span>
          </div>
        ))}
      </div>
    </section>
  );
}
