import './buffer-pool.css';
import type { VNode } from 'preact';
import type { PageLabel, PoolView } from '../../engine/api/protocol';
import { Pane, Unanswered } from '../scratch/machinery';
import type { PanelTabProps } from '../scratch/tabs';
import { useKept } from '../state/store';
import { useRequest } from '../state/use-request';
import { Switch } from '../ui/controls';
import { byteSize, counted, grouped } from '../ui/format';
import { Dropdown } from '../ui/toolkit';
import { FrameComparisonView, type OpenedFrame } from './frame-comparison';
import { FrameGrid, isPage, type PageKey } from './frame-grid';
import { seconds } from './frame-words';
import { FlushList, MoveList } from './pool-lists';

/** Where there is room for only one of them. */
const SIDES = [
  { value: 'flush' as const, label: 'Flush list' },
  { value: 'moves' as const, label: 'Moves' },
];

function Figures({ pool }: { pool: PoolView }): VNode {
  const { counters, capacity, hitRate } = pool;
  const figure = (name: string, value: string, title: string): VNode => (
    <span class="pool-figure" title={title}>
      <span class="muted">{name}</span> <b>{value}</b>
    </span>
  );
  const [requests, reads] = [counted(counters.requests, 'request'), grouped(counters.reads)];
  // Rounded down, so that only a pool that never missed shows 100%.
  const percent = `${Math.floor(hitRate * 1000) / 10}%`;
  const ahead = `Linear ${grouped(counters.readAhead)}, random ${grouped(counters.randomReadAhead)}`;
  return (
    <>
      {figure('Frames', grouped(capacity), `innodb_buffer_pool_size is ${byteSize(capacity * pool.pageSize)}`)}
      {figure('Hit rate', percent, `Of ${requests}, ${reads} waited for the disk`)}
      {figure('Read', reads, 'Pages that were needed and not in the pool')}
      {figure('Read ahead', grouped(counters.readAhead + counters.randomReadAhead), ahead)}
      {figure('Evicted', grouped(counters.evicted), 'Pages that gave up their frame')}
      {figure('Written', grouped(counters.written), 'Dirty pages that were written to disk')}
    </>
  );
}

export function BufferPoolTab({ panel }: PanelTabProps): VNode {
  const { value: pool, failure } = useRequest('scratchPool', {});
  const [nth, setNth] = useKept('pool.instance', 0);
  const [chosen, setChosen] = useKept<PageKey | undefined>('pool.page', undefined);
  const [opened, setOpened] = useKept<(OpenedFrame & { directory?: string }) | undefined>('pool.opened', undefined);
  const directory = panel.state?.directory;
  const [side, setSide] = useKept<'flush' | 'moves'>('pool.side', 'moves');
  if (opened && opened.directory === directory)
    return <FrameComparisonView label={opened} onClose={() => setOpened(undefined)} />;
  if (!pool) return <Unanswered title="The buffer pool" failure={failure} />;

  const { instances, settings, clock } = pool;
  const rules = `${settings.oldPercent}% old, young after ${seconds(settings.oldTime)}; the clock is at ${seconds(clock)}`;
  const shown = nth < instances.length ? nth : 0;
  const instance = instances[shown];
  const onChoose = (page: PageKey): void => {
    const home = instances.findIndex(({ lru }) => lru.some((frame) => isPage(frame, page)));
    if (home >= 0) setNth(home);
    setChosen(page);
  };
  const onOpen = (label: PageLabel): void => void (label.path && setOpened({ ...label, path: label.path, directory }));
  const selection = { chosen, onChoose, onOpen };
  return (
    <div class="machinery">
      <div class="toolbar machinery-bar">
        {instances.length > 1 && (
          <Dropdown
            key={instances.length}
            label="Instance"
            choices={instances.map((_, each) => ({ value: String(each), label: `Instance ${each}` }))}
            value={String(shown)}
            onChange={(value) => setNth(Number(value))}
          />
        )}
        <Figures pool={pool} />
        <span class="pool-sides">
          <Switch label="List to show" choices={SIDES} value={side} onChange={setSide} />
        </span>
      </div>
      <div class={`panes pool pool-with-${side}`}>
        <Pane title="LRU list" note={rules} class="lru-list">
          <FrameGrid instance={instance} {...selection} />
        </Pane>
        <FlushList instance={instance} {...selection} />
        <MoveList moves={pool.moves} {...selection} />
      </div>
    </div>
  );
}
