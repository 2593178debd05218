import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { PageLabel, PoolFrame, PoolInstanceView, PoolMove } from '../../engine/api/protocol';
import { contentOf, pageName, Pane } from '../scratch/machinery';
import { baseName, grouped } from '../ui/format';
import { Icon } from '../ui/toolkit';
import { VirtualList } from '../ui/virtual-list';
import { isPage, type PageKey } from './frame-grid';
import { seconds } from './frame-words';

interface ListProps {
  chosen?: PageKey;
  onChoose(page: PageKey): void;
  onOpen(page: PageLabel): void;
}

const keyOf = ({ spaceId, page }: PageKey): PageKey => ({ spaceId, page });

export function FlushList({ instance, chosen, onChoose, onOpen }: ListProps & { instance: PoolInstanceView }): VNode {
  const { flush, flushLength } = instance;
  const listed = flush.length < flushLength ? `, the first ${grouped(flush.length)} listed` : '';
  return (
    <Pane class="flush-list" title="Flush list" note={`${grouped(flushLength)} dirty${listed}`}>
      {flushLength === 0 ? (
        <p class="pane-note">Every page is as it is on disk.</p>
      ) : (
        <div class="flush-heading muted">
          <span class="spacer cut">Page, modified at</span>
          <span class="flush-lsn">oldest</span>
          <span class="flush-lsn">newest</span>
        </div>
      )}
      <VirtualList<PoolFrame>
        label="Flush list"
        items={flush}
        current={flush.findIndex((frame) => isPage(frame, chosen))}
        onSelect={(position) => onChoose(keyOf(flush[position]))}
        onOpen={onOpen}
      >
        {(frame) => (
          <>
            <span class="cut" title={`${pageName(frame)}: ${contentOf(frame)}`}>
              {baseName(frame.file)}
            </span>
            <b class="spacer">{frame.page}</b>
            <span class="flush-lsn">{frame.dirty?.oldestModification}</span>
            <span class="flush-lsn">{frame.dirty?.newestModification}</span>
          </>
        )}
      </VirtualList>
    </Pane>
  );
}

const MOVES: Record<PoolMove['kind'], { icon: string; label: string }> = {
  read: { icon: 'sign-in', label: 'Read' },
  'read-ahead': { icon: 'run-all', label: 'Read ahead' },
  created: { icon: 'add', label: 'Created' },
  'made-young': { icon: 'arrow-up', label: 'Made young' },
  'kept-old': { icon: 'watch', label: 'Kept old' },
  evicted: { icon: 'sign-out', label: 'Evicted' },
  written: { icon: 'save', label: 'Written' },
};

export function MoveList({ moves, onChoose, onOpen }: ListProps & { moves: PoolMove[] }): VNode {
  const [selected, setSelected] = useState<number>();
  const current = moves.findIndex(({ id }) => id === selected);
  const select = (position: number): void => {
    setSelected(moves[position].id);
    onChoose(keyOf(moves[position]));
  };
  return (
    <Pane class="move-list" title="Latest moves" note="newest first">
      {moves.length === 0 && <p class="pane-note">No page has moved yet.</p>}
      <VirtualList<PoolMove>
        label="Latest moves"
        items={moves}
        rowHeight={52}
        current={current}
        onSelect={select}
        onOpen={onOpen}
      >
        {(move) => (
          <>
            <Icon name={MOVES[move.kind].icon} />
            <div class="reasoned" title={`${contentOf(move)}, at ${seconds(move.clock)}\n${move.reason}`}>
              <div class="cut">
                <b>{MOVES[move.kind].label}</b> {pageName(move)}
                {move.times > 1 && <span class="muted">{` × ${grouped(move.times)}`}</span>}
              </div>
              <small>{move.reason}</small>
            </div>
          </>
        )}
      </VirtualList>
    </Pane>
  );
}
