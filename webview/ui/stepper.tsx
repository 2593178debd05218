/** Stepping through a sequence. Position -1 is outside it: no step is chosen. */
import './stepper.css';
import type { VNode } from 'preact';
import { clamp, counted, grouped } from './format';
import type { KeyMap } from './keys';
import { IconButton } from './toolkit';

export interface Steps {
  count: number;
  position: number;
  go(position: number): void;
}

export function stepKeys({ count, position, go }: Steps): KeyMap {
  const by = (distance: number) => () => go(clamp(position + distance, 0, count - 1));
  return { ArrowLeft: by(-1), ArrowRight: by(1), Home: by(-count), End: by(count) };
}

/** The buttons stay enabled at either end, since a disabled one would lose the keyboard's focus. */
export function Stepper({ count, position, go }: Steps): VNode {
  const button = (icon: string, label: string, to: number): VNode => (
    <IconButton icon={icon} label={label} onClick={() => go(clamp(to, 0, count - 1))} />
  );
  return (
    <div class="stepper">
      {button('debug-reverse-continue', 'First step', 0)}
      {button('debug-step-back', 'Step back', position - 1)}
      {button('debug-step-over', 'Step forward', position + 1)}
      {button('debug-continue', 'Last step', count - 1)}
      <span role="status">
        {position < 0 ? counted(count, 'step') : `Step ${grouped(position + 1)} of ${grouped(count)}`}
      </span>
    </div>
  );
}
