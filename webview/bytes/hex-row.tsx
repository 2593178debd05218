import type { VNode } from 'preact';
import type { Field } from '../../engine/api/protocol';
import { classes, grouped } from '../ui/format';
import { Icon } from '../ui/toolkit';
import { touches, type ChangedRange } from './changes';
import { asciiText, HEX_BYTES, type OffsetText } from './field-text';
import type { Fold, Outline } from './hex-layout';
import { linkOf, pathAt, roleOf, type ByteRange } from './selection';

/** What all rows of a hex view draw from. */
export interface HexScene {
  bytes: Uint8Array;
  fields: Field[];
  labels: Outline['labels'];
  perRow: number;
  offsetText: OffsetText;
  cursor?: number;
  selected?: ByteRange;
  /** The structure around the selection, which is lit more softly. */
  lit?: ByteRange;
  faults: Set<number>;
  changed?: ChangedRange[];
}

const within = (range: ByteRange | undefined, offset: number): boolean =>
  !!range && offset >= range.start && offset < range.end;

function byteCells(
  { bytes, fields, perRow, selected, lit, cursor, faults, changed }: HexScene,
  start: number,
  end: number,
): VNode[] {
  const paths = Array.from({ length: end - start }, (_, index) => pathAt(fields, start + index));
  return paths.map((path, index) => {
    const offset = start + index;
    const isSelected = within(selected, offset);
    const look = classes(
      `byte role-${roleOf(path)}`,
      path.at(-1) !== paths[index - 1]?.at(-1) && 'first',
      path.at(-1) !== paths[index + 1]?.at(-1) && 'last',
      bytes[offset] === 0 && 'zero',
      linkOf(path) && 'linked',
      within(lit, offset) && 'lit',
      isSelected && (index === 0 || offset === selected?.start) && 'opens',
      isSelected && (offset === end - 1 || offset + 1 === selected?.end) && 'closes',
      isSelected && !within(selected, offset - perRow) && 'top',
      isSelected && !within(selected, offset + perRow) && 'bottom',
      offset === cursor && 'cursor',
      faults.has(offset) && 'faulty',
      touches(changed, offset, 1) && 'changed',
    );
    return (
      <span key={index} class={look} role="gridcell" data-offset={offset} aria-selected={isSelected}>
        {HEX_BYTES[bytes[offset]]}
      </span>
    );
  });
}

export function HexRow({ scene, start }: { scene: HexScene; start: number }): VNode {
  const { bytes, selected, lit } = scene;
  const end = Math.min(start + scene.perRow, bytes.length);
  const labels = scene.labels.filter(({ offset }) => offset >= start && offset < end);
  const labelText = labels.map(({ text }) => text).join(', ');
  const text = asciiText(bytes.subarray(start, end));
  const [from, to] = [selected?.start ?? 0, selected?.end ?? 0].map((offset) => Math.max(0, offset - start));
  return (
    <div class="hex-row" role="row">
      <span class="hex-offset" role="rowheader">
        {scene.offsetText(start)}
      </span>
      {byteCells(scene, start, end)}
      <span class="hex-text" aria-hidden="true">
        {text.slice(0, from)}
        <mark>{text.slice(from, to)}</mark>
        {text.slice(to)}
      </span>
      <span
        class={classes('hex-label', labels.some(({ offset }) => offset === lit?.start) && 'current')}
        title={labelText}
      >
        {[...scene.faults].some((offset) => offset >= start && offset < end) && <Icon name="warning" />}
        {labelText}
      </span>
    </div>
  );
}

export function FoldRow(props: { bytes: Uint8Array; fold: Fold; open: boolean; onToggle(): void }): VNode {
  const { start, end } = props.fold;
  const content = props.bytes.subarray(start, end).some(Boolean) ? 'not all zero' : 'all zero';
  return (
    <div class="hex-row" role="row">
      <span class="hex-offset" />
      <button type="button" class="hex-fold" tabIndex={-1} aria-expanded={props.open} onClick={props.onToggle}>
        <Icon name={props.open ? 'chevron-down' : 'chevron-right'} />
        <span>{`${grouped(end - start)} more unused bytes, ${content}`}</span>
      </button>
    </div>
  );
}
