import { clamp } from '../ui/format';
import type { KeyMap } from '../ui/keys';
import { lineIndexOf, offsetRowsAway, type Line } from './hex-layout';
import type { HexScene } from './hex-row';
import { endOf, pathAt } from './selection';

/** The keys that move the cursor. They step over closed folds. */
export function cursorKeys(
  { bytes, fields, perRow, cursor }: HexScene,
  lines: Line[],
  rowsOnScreen: number,
  moveTo: (offset: number, extend: boolean) => void,
): KeyMap {
  const to = (target: (from: number) => number) => (event: KeyboardEvent) => {
    const offset = cursor === undefined ? 0 : clamp(target(cursor), 0, bytes.length - 1);
    const { fold } = lines[lineIndexOf(lines, offset)];
    moveTo(!fold ? offset : offset > (cursor ?? 0) ? fold.end : fold.start - 1, event.shiftKey);
  };
  const rows = (count: number): KeyMap[string] => to((from) => offsetRowsAway(lines, from, count, perRow));
  const fieldAt = (offset: number): (typeof fields)[number] =>
    pathAt(fields, offset).at(-1) ?? { name: '', offset, length: 1 };
  return {
    ArrowLeft: to((from) => from - 1),
    ArrowRight: to((from) => from + 1),
    ArrowUp: rows(-1),
    ArrowDown: rows(1),
    PageUp: rows(-rowsOnScreen),
    PageDown: rows(rowsOnScreen),
    Home: to((from) => from - (from % perRow)),
    End: to((from) => from - (from % perRow) + perRow - 1),
    'Ctrl+Home': (event) => moveTo(0, event.shiftKey),
    'Ctrl+End': (event) => moveTo(bytes.length - 1, event.shiftKey),
    'Ctrl+ArrowLeft': to((from) => fieldAt(from - 1).offset),
    'Ctrl+ArrowRight': to((from) => endOf(fieldAt(from))),
  };
}
