/** All cards of a chain have the same columns at the same widths, so they are of one height and can be virtualised. */
import type { VersionChain } from '../../engine/api/protocol';
import { clamp } from '../ui/format';

/** In pixels. */
export interface CardLayout {
  /** The transaction and the verdict go above the cells, not beside them. */
  stacked: boolean;
  side: number;
  verdict: number;
  cellWidths: number[];
  line: number;
  card: number;
  /** A card and the roll pointer under it. */
  row: number;
}

/** A monospaced character, in ems. */
const CHARACTER = 0.62;
const LONGEST_CELL = 34;
/** The list's and the card's padding and the gaps between a card's parts. */
const MARGINS = 92;

export function cardLayout(chain: VersionChain, columns: number[], width: number, em: number): CardLayout {
  const [side, verdict, line] = [15.5 * em, (chain.outcome ? 19 : 8) * em, Math.round(2.8 * em)];
  const stacked = width - MARGINS - side - verdict < 22 * em;
  const room = Math.max(8 * em, width - MARGINS - (stacked ? 0 : side + verdict));
  const cellWidths = columns.map((column) => {
    const lengths = chain.versions.map(({ cells }) => (cells[column].fault ?? cells[column].text ?? 'NULL').length);
    const characters = clamp(Math.max(chain.columns[column].name.length, ...lengths), 4, LONGEST_CELL);
    return Math.floor(Math.min(room, (characters + 4) * CHARACTER * em));
  });
  let lines = stacked ? 2 : 1;
  let used = 0;
  for (const cell of cellWidths) {
    if (used + cell > room) [lines, used] = [lines + 1, 0];
    used += cell;
  }
  const card = lines * line + 16;
  return { stacked, side, verdict, cellWidths, line, card, row: card + Math.round(1.9 * em) };
}
