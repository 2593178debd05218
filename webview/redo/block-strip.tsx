import type { VNode } from 'preact';
import type { RedoBlock } from '../../engine/api/protocol';
import { classes, grouped } from '../ui/format';
import { Icon, IconButton } from '../ui/toolkit';
import { showBlock } from './log';

export const CHECKSUMS = {
  valid: { icon: 'check', words: 'checksum ok' },
  invalid: { icon: 'error', words: 'bad checksum' },
  empty: { icon: 'dash', words: 'never written' },
};

/** The blocks around the one on screen, each with the state of its checksum. */
export function BlockStrip({ block: { file, block, around }, blocks }: { block: RedoBlock; blocks: number }): VNode {
  const step = (by: number, icon: string, label: string): VNode => (
    <IconButton
      {...{ icon, label }}
      disabled={block + by < 0 || block + by >= blocks}
      onClick={() => showBlock({ file, block: block + by })}
    />
  );
  return (
    <nav class="block-strip" aria-label="Blocks">
      {step(-1, 'chevron-left', 'Previous block')}
      {around.map((other) => {
        const { icon, words } = CHECKSUMS[other.checksum];
        const title = `Block ${grouped(other.block)}: ${words}`;
        return (
          <button
            type="button"
            key={other.block}
            class={classes('block', other.checksum)}
            tabIndex={-1}
            title={title}
            aria-label={title}
            aria-current={other.block === block}
            onClick={() => showBlock({ file, block: other.block })}
          >
            <Icon name={icon} />
          </button>
        );
      })}
      {step(1, 'chevron-right', 'Next block')}
    </nav>
  );
}
