import type { VNode } from 'preact';
import { useEffect, useLayoutEffect, useMemo, useState } from 'preact/hooks';
import type { Field, Link } from '../../engine/api/protocol';
import { useAction } from '../state/actions';
import { focusMain } from '../ui/focus';
import { px } from '../ui/format';
import { onKeys } from '../ui/keys';
import { positionShowing, useFontSize, useViewport, visibleIndexes } from '../ui/viewport';
import { unchangedRuns, type ChangedRange } from './changes';
import { copySelection } from './copying';
import { cursorKeys } from './hex-keys';
import { lineIndexOf, linesOf, outlineOf } from './hex-layout';
import { FoldRow, HexRow, type HexScene } from './hex-row';
import { HoverCard } from './hover-card';
import { useOffsetText } from './offsets';
import { linkOf, pathAt, rangeOf, resolve, subjectOf, type Selection } from './selection';
import './hex.css';

/** What the hex view and the inspector take. Nothing in it is about pages, so any explained bytes will do. */
export interface BytesProps {
  /** Names the bytes. A new name resets the scroll position and what is folded; new bytes of the same name do not. */
  id: string;
  bytes: Uint8Array;
  fields: Field[];
  selection?: Selection;
  /** Bytes to mark as just changed, with the fields that hold them. Pass the same array while they stay the same. */
  changed?: ChangedRange[];
  onSelect(selection: Selection): void;
  onFollow(link: Link): void;
}

export interface Fault {
  offset: number;
  message: string;
}

interface OpenFolds {
  id: string;
  starts: number[];
  /** The last selection that a fold opened for: once it is open, the view scrolls there. */
  forSelection?: Selection;
}

const NO_FAULTS: Fault[] = [];
const ROW_EMS = 1.5;
/** The room that an offset and 16 bytes need. */
const WIDE_EMS = 34;
const MENU_CONTEXT = JSON.stringify({ webviewSection: 'bytes' });

function offsetUnder({ target }: Event): number | undefined {
  const offset = (target as HTMLElement).dataset.offset;
  return offset === undefined ? undefined : Number(offset);
}

/** Bytes in rows, coloured by role, with a margin of labels and a card for the byte under the mouse or the cursor. */
export function HexView(props: BytesProps & { faults?: Fault[] }): VNode {
  const { id, bytes, fields, selection, onSelect, onFollow, changed, faults = NO_FAULTS } = props;
  const viewport = useViewport();
  const fontSize = useFontSize();
  const offsetText = useOffsetText();
  const rowHeight = Math.round(fontSize * ROW_EMS);
  const perRow = viewport.width > 0 && viewport.width < fontSize * WIDE_EMS ? 8 : 16;
  const [opened, setOpened] = useState<OpenFolds>({ id, starts: [] });
  const [hovered, setHovered] = useState<{ id: string; offset?: number }>();
  const hover = (offset?: number): void =>
    setHovered((was) => (was?.id === id && was.offset === offset ? was : { id, offset }));

  const outline = useMemo(() => outlineOf(fields), [fields]);
  const openStarts = opened.id === id ? opened.starts : [];
  const lines = useMemo(
    () => linesOf(bytes.length, unchangedRuns(outline.free, changed), perRow, openStarts),
    [outline, changed, perRow, opened],
  );
  const scene = useMemo((): HexScene => {
    const path = resolve(fields, selection);
    const [selected, lit] = [rangeOf(path, selection), rangeOf(subjectOf(path), undefined)];
    const faulty = new Set(faults.map(({ offset }) => offset));
    return {
      bytes,
      fields,
      labels: outline.labels,
      perRow,
      offsetText,
      cursor: selection?.offset,
      selected,
      lit,
      faults: faulty,
      changed,
    };
  }, [outline, selection, perRow, offsetText, faults, changed]);

  const toggle = (start: number): void =>
    setOpened({
      ...opened,
      id,
      starts: openStarts.includes(start) ? openStarts.filter((other) => other !== start) : [...openStarts, start],
    });

  useLayoutEffect(() => void (viewport.top > 0 && viewport.scrollTo({ top: 0 })), [id]);
  useLayoutEffect(() => {
    if (!selection || selection.offset >= bytes.length || viewport.height === 0) return;
    const index = lineIndexOf(lines, selection.offset);
    const { fold } = lines[index];
    if (fold) return setOpened({ id, starts: [...openStarts, fold.start], forSelection: selection });
    const top = positionShowing(viewport.ref.current!.scrollTop, viewport.height, index * rowHeight, rowHeight);
    viewport.scrollTo({ top });
  }, [id, selection, viewport.height, perRow, opened.forSelection]);
  useEffect(focusMain, [id]);
  useAction('copy', ({ form }) => copySelection(form, props));

  const pick = (offset: number, extend: boolean): void =>
    onSelect(extend && selection ? { offset, anchor: selection.anchor ?? selection.offset } : { offset });
  const followAt = (offset: number | undefined): void => {
    const link = offset === undefined ? undefined : linkOf(pathAt(fields, offset));
    if (!link) return;
    hover();
    onFollow(link);
  };
  const onKeyDown = onKeys({
    ...cursorKeys(scene, lines, Math.floor(viewport.height / rowHeight) - 1, (offset, extend) => {
      pick(offset, extend);
      hover(offset);
    }),
    Enter: () => followAt(selection?.offset),
    ' ': () => {
      const next = selection && lines[lineIndexOf(lines, selection.offset) + 1];
      if (next?.fold) toggle(next.start);
    },
    Escape: () => hover(),
    'Ctrl+c': () => copySelection('hex', props),
  });
  const onMouseDown = (event: MouseEvent): void => {
    const offset = offsetUnder(event);
    if (offset === undefined) return;
    const keepsSelection =
      event.button === 2 && scene.selected && offset >= scene.selected.start && offset < scene.selected.end;
    if (event.button <= 2 && !keepsSelection) pick(offset, event.shiftKey);
    if (event.button === 0 && (event.ctrlKey || event.metaKey)) followAt(offset);
  };
  const onMouseMove = (event: MouseEvent): void => {
    const offset = offsetUnder(event);
    hover(offset);
    if (event.buttons === 1 && offset !== undefined && hovered?.offset !== undefined && offset !== hovered.offset)
      pick(offset, true);
  };

  const shown = visibleIndexes(viewport.top, viewport.height, rowHeight, lines.length);
  const rows = useMemo(
    () =>
      shown.map((index) => {
        const line = lines[index];
        if (!line.fold) return <HexRow key={index} scene={scene} start={line.start} />;
        return (
          <FoldRow key={index} bytes={bytes} fold={line.fold} open={line.open} onToggle={() => toggle(line.start)} />
        );
      }),
    [scene, lines, shown[0], shown.length],
  );
  const hoveredOffset = hovered?.id === id ? hovered.offset : undefined;
  return (
    <div class="hex" style={{ '--row': px(rowHeight), '--per-row': perRow }}>
      <div
        class="hex-scroll"
        ref={viewport.ref}
        role="grid"
        aria-label="Bytes"
        data-bytes={id}
        data-vscode-context={MENU_CONTEXT}
        tabIndex={0}
        onKeyDown={onKeyDown}
        onMouseDown={onMouseDown}
        onMouseMove={onMouseMove}
        onDblClick={(event) => followAt(offsetUnder(event))}
        onMouseLeave={() => hover()}
        onWheel={() => hover()}
        onBlur={() => hover()}
      >
        <div
          class="hex-rows"
          style={{ height: px(lines.length * rowHeight), paddingTop: px((shown[0] ?? 0) * rowHeight) }}
        >
          {rows}
        </div>
      </div>
      {hoveredOffset !== undefined && (
        <HoverCard
          fields={fields}
          offset={hoveredOffset}
          faults={faults}
          cell={() => viewport.ref.current?.querySelector(`[data-offset="${hoveredOffset}"]`)}
        />
      )}
    </div>
  );
}
