import type { VNode } from 'preact';
import { useLayoutEffect, useState } from 'preact/hooks';
import type { RedoCount, RedoTotals } from '../../engine/api/protocol';
import { startJob, useJob } from '../state/jobs';
import { useKept } from '../state/store';
import { Switch } from '../ui/controls';
import { byteSize, counted, grouped } from '../ui/format';
import { JobView, Meter } from '../ui/job-view';
import { Banner } from '../ui/messages';
import { VirtualList } from '../ui/virtual-list';
import { showFiltered } from './filter-bar';
import { shortType, type Log } from './log';
import { LogFindings } from './log-findings';

const SCOPES = [
  { value: 'needed', label: 'From the checkpoint' },
  { value: 'all', label: 'All that the files hold' },
];

interface Total extends RedoCount {
  name: string;
  show(): void;
}

function TotalList({ title, totals }: { title: string; totals: Total[] }): VNode {
  const [current, setCurrent] = useState(-1);
  return (
    <section class="totals">
      <div class="totals-heading">
        <h2>{title}</h2>
        <h2>Records</h2>
        <h2>Size</h2>
      </div>
      <VirtualList
        label={title}
        items={totals}
        current={current}
        onSelect={setCurrent}
        onOpen={({ show }) => show()}
        openOnClick
      >
        {({ name, records, bytes }) => (
          <>
            <span class="cut" title={name}>
              {name}
            </span>
            <span>{grouped(records)}</span>
            <span title={counted(bytes, 'byte')}>{byteSize(bytes)}</span>
            <Meter percent={(100 * bytes) / totals[0].bytes} />
          </>
        )}
      </VirtualList>
    </section>
  );
}

function Totals({ totals, fromLsn }: { totals: RedoTotals; fromLsn?: string }): VNode {
  const byType = totals.byType.map(({ type, ...count }) => ({
    ...count,
    name: shortType(type),
    show: () => showFiltered({ type, fromLsn }),
  }));
  const byTable = totals.byTable.map(({ space, ...count }) => ({
    ...count,
    show: () => showFiltered({ space: String(space), fromLsn }),
  }));
  return (
    <>
      {totals.notes.map((note) => (
        <Banner key={note} message={note.replace('--all', `"${SCOPES[1].label}"`)} />
      ))}
      <LogFindings findings={totals.findings} />
      <div class="totals-lists">
        <TotalList title="By type" totals={byType} />
        <TotalList title="By table" totals={byTable} />
      </div>
    </>
  );
}

/** What the job was last started for, so that a return to the tab does not read the log again. */
let countedFor: string | undefined;

/** A line leads to its records. */
export function TotalsTab({ log }: { log: Log }): VNode {
  const [scope, setScope] = useKept('redo.totals', log.checkpoint === log.end ? 'all' : 'needed');
  const params = { ...log.source, all: scope === 'all' };
  const start = (): void => {
    countedFor = JSON.stringify(params);
    startJob('redoTotals', params);
  };
  useLayoutEffect(() => void (countedFor !== JSON.stringify(params) && start()), [scope]);
  const totals = useJob('redoTotals')?.value;
  return (
    <>
      <div class="toolbar view-toolbar">
        <Switch label="Count" choices={SCOPES} value={scope} onChange={setScope} />
        <span class="muted" role="status">
          {totals &&
            `${counted(totals.records, 'record')} in ${counted(totals.miniTransactions, 'mini-transaction')}, ${byteSize(totals.bytes)}`}
        </span>
      </div>
      <JobView name="redoTotals" icon="graph" verb="Count" doing="Counting" purpose="Reads every record." start={start}>
        {(value) => <Totals totals={value} fromLsn={params.all ? undefined : log.checkpoint} />}
      </JobView>
    </>
  );
}
