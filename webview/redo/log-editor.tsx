/** The editor of a redo log file. It reads the whole ring that the file belongs to, unless told not to. */
import type { VNode } from 'preact';
import { useLayoutEffect, useMemo, useRef, useState } from 'preact/hooks';
import { parseNumber } from '../../extension/protocol/numbers';
import { useAction } from '../state/actions';
import { NO_PAGE } from '../state/history';
import { go, shift } from '../state/navigation';
import { update, useKept, useStore } from '../state/store';
import { useRequest } from '../state/use-request';
import { Badge, Switch } from '../ui/controls';
import { baseName } from '../ui/format';
import { HistoryButtons } from '../ui/history-buttons';
import { onKeys } from '../ui/keys';
import { Banner, Busy, FailureView, Remark } from '../ui/messages';
import { Button, Tabs, TextField } from '../ui/toolkit';
import { BlockPane } from './block-pane';
import { showLsn, type Log } from './log';
import { LogRing } from './log-ring';
import { RecordList } from './record-list';
import { TotalsTab } from './totals-tab';
import './redo.css';

const TABS = [
  { value: 'page', label: 'Records' },
  { value: 'totals', label: 'Totals' },
];

const BLOCK_HEADER_SIZE = 12;

export function LogEditor(): VNode {
  const fileName = useStore((state) => state.setup.fileName);
  const [ring, setRing] = useKept('redo.ring', true);
  // The file alone comes first: whatever is wrong with it is then told of it, and once.
  const alone = useRequest('redoOverview', {});
  const inRing = alone.value?.ring !== undefined;
  const whole = useRequest('redoOverview', ring && inRing ? { ring } : undefined);
  const spaces = useRequest('redoSpaces', alone.value && {}).value;
  const { value: overview, failure } = ring && inRing ? whole : alone;
  const log = useMemo((): Log | undefined => {
    const own = overview?.files.find(({ path }) => baseName(path) === fileName) ?? overview?.files[0];
    return overview && own && { ...overview, own, source: { ring: ring && inRing }, spaces: spaces ?? [] };
  }, [overview, spaces]);
  if (failure) {
    return (
      <FailureView title={`${fileName} cannot be read${inRing ? ' with its ring' : ''}`} failure={failure}>
        {inRing && <Button onClick={() => setRing(false)}>Read This File Alone</Button>}
      </FailureView>
    );
  }
  if (!log) return <Busy when />;
  const choices = [
    { value: 'ring', label: 'Whole ring' },
    { value: 'file', label: 'This file' },
  ];
  const scope = inRing ? (
    <Switch label="Read" choices={choices} value={ring ? 'ring' : 'file'} onChange={(to) => setRing(to === 'ring')} />
  ) : undefined;
  return <OpenLog key={ring} log={log} scope={scope} />;
}

/** The checkpoint if it lies in the editor's own file; else that file's newest run. */
function firstLsn({ own, checkpointPlace, start }: Log): string {
  if (checkpointPlace?.file === own.path) return checkpointPlace.lsn;
  return String(Math.max(Number(start), ...own.runs.map(({ lsn }) => Number(lsn))) + BLOCK_HEADER_SIZE);
}

function OpenLog({ log, scope }: { log: Log; scope?: VNode }): VNode {
  const place = useStore((state) => state.place);
  const isPlaced = place.page !== NO_PAGE && log.files.some(({ path }) => path === (place.logFile ?? path));
  useLayoutEffect(() => {
    if (!isPlaced) shift({ page: 0, logFile: undefined, lsn: undefined, layer: undefined, selection: undefined });
    // From outside, an LSN comes without its block.
    if (place.lsn !== undefined && !place.selection && !place.layer) showLsn(log, place.lsn, shift);
    else if (!isPlaced && log.start !== log.end) showLsn(log, firstLsn(log), shift);
  }, [place]);
  const tab = place.tab === 'totals' ? place.tab : 'page';
  return (
    <>
      <LogHeader log={log} scope={scope} />
      <Tabs choices={TABS} value={tab} onChange={(chosen) => go({ tab: chosen })}>
        {log.notices.map((notice) => (
          <Banner key={notice.message} {...notice} />
        ))}
        {tab === 'totals' && <TotalsTab log={log} />}
        {tab === 'page' && isPlaced && <RecordsTab log={log} />}
      </Tabs>
      <Remark />
    </>
  );
}

function RecordsTab({ log }: { log: Log }): VNode {
  return (
    <div class="log-panes">
      <div class="log-left">
        <LogRing log={log} />
        <RecordList log={log} />
      </div>
      <BlockPane log={log} />
    </div>
  );
}

function LogHeader({ log, scope }: { log: Log; scope?: VNode }): VNode {
  const { page, lsn, logFile = log.own.path } = useStore((state) => state.place);
  const [text, setText] = useState('');
  const field = useRef<HTMLElement>(null);
  useAction('find-key', () => field.current?.focus());
  const jump = (): void => {
    const typed = parseNumber(text);
    if (typed === undefined) return update({ remark: `Type an LSN from ${log.start} to ${log.end}.` });
    showLsn(log, String(typed));
    setText('');
  };
  return (
    <header class="header">
      <div class="whereabouts">
        <nav class="crumbs" aria-label="Location">
          <span class="crumb-file" title={logFile}>
            {baseName(logFile)}
          </span>
          {' › '}
          <b>{lsn === undefined ? `block ${Math.max(page, 0)}` : `LSN ${lsn}`}</b>
        </nav>
        <div class="badges">
          <Badge>{log.creator}</Badge>
          <Badge>format {log.format}</Badge>
        </div>
        {scope}
      </div>
      <div class="toolbar">
        <HistoryButtons />
        <div class="go-box">
          <TextField
            label="Go to LSN"
            value={text}
            onInput={setText}
            onKeyDown={onKeys({ Enter: jump })}
            fieldRef={field}
          />
        </div>
      </div>
    </header>
  );
}
