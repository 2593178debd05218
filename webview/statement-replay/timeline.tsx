import type { VNode } from 'preact';
import { useMemo } from 'preact/hooks';
import type { MilestoneKind } from '../../engine/api/protocol';
import { Pane } from '../scratch/machinery';
import { clamp, grouped } from '../ui/format';
import type { Steps } from '../ui/stepper';
import { Icon, IconButton } from '../ui/toolkit';
import { MILESTONE_LOOKS, neighbourOf, tintOf, type Lane } from './milestones';

const WIDTH = 1000;
const HEIGHT = 18;

export function MilestoneIcon({ kind }: { kind: MilestoneKind }): VNode {
  return (
    <span class="milestone-icon" style={tintOf(kind)}>
      <Icon name={MILESTONE_LOOKS[kind].icon} />
    </span>
  );
}

/** Ticks that would fall on one another are drawn once. */
function ticks(positions: number[], count: number, top: number): string {
  const places = new Set(positions.map((position) => Math.round(((position + 0.5) / count) * WIDTH)));
  return [...places].map((x) => `M${x} ${top}V${HEIGHT}`).join('');
}

/** All steps from left to right. The milestones that N and P go through stand tallest. */
export function Timeline({ steps, lanes, sought }: { steps: Steps; lanes: Lane[]; sought?: Lane }): VNode {
  const { count, position, go } = steps;
  const paths = useMemo(
    () =>
      [...lanes.filter((lane) => lane !== sought).reverse(), ...(sought ? [sought] : [])].map((lane) => (
        <path key={lane.kind} style={tintOf(lane.kind)} d={ticks(lane.positions, count, lane === sought ? 0 : 11)} />
      )),
    [lanes, sought, count],
  );
  const scrub = ({ currentTarget, clientX }: PointerEvent): void => {
    const { x, width } = (currentTarget as HTMLElement).getBoundingClientRect();
    go(clamp(Math.floor(((clientX - x) / width) * count), 0, count - 1));
  };
  return (
    <div
      class="timeline"
      role="slider"
      aria-label="Timeline"
      aria-valuemin={1}
      aria-valuemax={count}
      aria-valuenow={position < 0 ? count : position + 1}
      tabIndex={0}
      onPointerDown={(event) => (event.currentTarget.setPointerCapture(event.pointerId), scrub(event))}
      onPointerMove={(event) => event.currentTarget.hasPointerCapture(event.pointerId) && scrub(event)}
    >
      <svg viewBox={`0 0 ${WIDTH} ${HEIGHT}`} preserveAspectRatio="none" aria-hidden="true">
        {paths}
      </svg>
      {position >= 0 && <span class="timeline-cursor" style={{ left: `${((position + 0.5) / count) * 100}%` }} />}
    </div>
  );
}

interface JumpsProps {
  lanes: Lane[];
  sought?: Lane;
  position: number;
  onJump(lane: Lane, to: number): void;
}

export function Jumps({ lanes, sought, position, onJump }: JumpsProps): VNode {
  const jump = (lane: Lane, direction: 1 | -1) => () => onJump(lane, neighbourOf(lane.positions, position, direction));
  return (
    <Pane title="Jump to" class="jumps">
      {lanes.length === 0 && <p class="pane-note">No split, merge or new page.</p>}
      <ul>
        {lanes.map((lane) => (
          <li key={lane.kind} aria-current={lane === sought}>
            <button
              type="button"
              aria-label={`Next: ${lane.title}`}
              title={`Next: ${lane.title}`}
              onClick={jump(lane, 1)}
            >
              <MilestoneIcon kind={lane.kind} />
              <span class="cut">{lane.title}</span>
              <span class="muted">{grouped(lane.positions.length)}</span>
            </button>
            <IconButton icon="chevron-up" label={`Previous: ${lane.title}`} onClick={jump(lane, -1)} />
          </li>
        ))}
      </ul>
    </Pane>
  );
}
