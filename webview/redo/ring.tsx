import type { ComponentChildren, VNode } from 'preact';
import { LinkButton } from '../ui/controls';
import { baseName, byteSize, counted } from '../ui/format';
import { arcsOf, BLOCK_SIZE, fileArcs, fractionOf, lsnAtFraction, spread } from './ring-geometry';
import type { Arc, RingFile } from './ring-geometry';
import './ring.css';

export interface RingMark {
  name: string;
  lsn: string;
  /** One character, by default the name's first. With the colour, it ties the mark to its line of the legend. */
  letter?: string;
  colour: 'blue' | 'green' | 'yellow' | 'purple' | 'red' | 'foreground';
  /** Follows the LSN in the legend. */
  note?: ComponentChildren;
}

interface RingProps {
  /** In the ring's order. */
  files: RingFile[];
  marks: RingMark[];
  /** The log that a recovery would read. */
  needed?: { from: string; to: string };
  /** For a click on the ring, or on a mark's LSN. */
  onPick(lsn: string): void;
}

const RADIUS = 40;
const LABEL_RADIUS = 60;
const LABEL_GAP = 0.047;
/** So that a few bytes of a large log still show. */
const LEAST_ARC = 0.004;

function pointAt(fraction: number, radius: number): [number, number] {
  const angle = 2 * Math.PI * fraction;
  return [radius * Math.sin(angle), -radius * Math.cos(angle)];
}

/** In two halves, since one SVG arc cannot be a whole circle. */
function arcPath({ from, to }: Arc): string {
  const end = Math.max(to, from + LEAST_ARC);
  const onTo = (fraction: number): string => `A${RADIUS} ${RADIUS} 0 0 1 ${pointAt(fraction, RADIUS)}`;
  return `M${pointAt(from, RADIUS)}${onTo((from + end) / 2)}${onTo(end)}`;
}

const letterOf = ({ name, letter }: RingMark): string => letter ?? name[0];
const tint = ({ colour }: RingMark): Record<string, string> => ({ '--mark': `var(--vscode-charts-${colour})` });

function Pins({ files, marks }: Pick<RingProps, 'files' | 'marks'>): VNode {
  const placed = marks
    .toSorted((a, b) => Number(a.lsn) - Number(b.lsn))
    .flatMap((mark) => {
      const fraction = fractionOf(files, Number(mark.lsn));
      return fraction === undefined ? [] : [{ mark, fraction }];
    });
  const labels = spread(
    placed.map(({ fraction }) => fraction),
    LABEL_GAP,
  );
  return (
    <>
      {placed.map(({ mark, fraction }, index) => {
        const [x, y] = pointAt(labels[index], LABEL_RADIUS);
        return (
          <g key={mark.name} class="ring-pin" style={tint(mark)}>
            <title>{`${mark.name}, LSN ${mark.lsn}`}</title>
            <path d={`M${pointAt(fraction, RADIUS - 8)}L${pointAt(fraction, RADIUS + 8)}L${x},${y}`} />
            <circle cx={x} cy={y} r={8} />
            <text x={x} y={y}>
              {letterOf(mark)}
            </text>
          </g>
        );
      })}
    </>
  );
}

/** A log's files as one circle, clockwise from the top, with named LSNs marked on it and listed beside it. */
export function Ring({ files, marks, needed, onPick }: RingProps): VNode {
  const pick = ({ currentTarget, clientX, clientY }: MouseEvent): void => {
    const { x, y, width, height } = (currentTarget as SVGElement).ownerSVGElement!.getBoundingClientRect();
    const turns = Math.atan2(clientX - x - width / 2, y + height / 2 - clientY) / (2 * Math.PI);
    const lsn = lsnAtFraction(files, (turns + 1) % 1);
    if (lsn !== undefined) onPick(String(lsn));
  };
  const arcs = (name: string, from: number, to: number): VNode[] =>
    arcsOf(files, from, to).map((arc) => <path key={arc.from} class={name} d={arcPath(arc)} />);
  const tracks = fileArcs(files);
  return (
    <figure class="ring" aria-label="The log's ring">
      <svg viewBox="-70 -70 140 140" aria-hidden="true">
        <g onClick={pick}>
          {tracks.map((arc, index) => (
            <path key={index} class="ring-file" d={arcPath(arc)}>
              <title>{baseName(files[index].path)}</title>
            </path>
          ))}
        </g>
        {arcs('ring-written', 0, Infinity)}
        {needed && arcs('ring-needed', Number(needed.from), Number(needed.to))}
        {tracks.map(({ from }) => (
          <path key={from} class="ring-joint" d={`M${pointAt(from, RADIUS - 8)}L${pointAt(from, RADIUS + 8)}`} />
        ))}
        <Pins files={files} marks={marks} />
        <text y={-7}>{counted(files.length, 'file')}</text>
        <text y={8}>{byteSize(files.reduce((sum, { blocks }) => sum + blocks * BLOCK_SIZE, 0))}</text>
      </svg>
      <ul class="ring-legend">
        {marks.map((mark) => (
          <li key={mark.name}>
            <span class="ring-letter" style={tint(mark)} aria-hidden="true">
              {letterOf(mark)}
            </span>
            <span>{mark.name}</span>
            <LinkButton onClick={() => onPick(mark.lsn)}>{mark.lsn}</LinkButton>
            <span class="muted cut">{mark.note}</span>
          </li>
        ))}
      </ul>
    </figure>
  );
}
