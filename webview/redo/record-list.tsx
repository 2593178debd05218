import type { VNode } from 'preact';
import { useMemo, useRef } from 'preact/hooks';
import type { RedoRow } from '../../engine/api/protocol';
import { follow, shift } from '../state/navigation';
import { useStore } from '../state/store';
import { LinkButton } from '../ui/controls';
import { classes, counted } from '../ui/format';
import { percentDone } from '../ui/job-view';
import { Banner, Busy } from '../ui/messages';
import { VirtualList } from '../ui/virtual-list';
import { FilterBar, useFilter } from './filter-bar';
import { shortType, showLsn, spaceName, type Log } from './log';
import { LogFindings } from './log-findings';
import { listed, positionOfLsn, type ListedRecord } from './record-buffer';
import { useRecords } from './use-records';

export function showPageOf({ subject, space, page, offset }: RedoRow): void {
  if (subject === 'page') follow({ spaceId: space!, page: page!, offset });
}

/** A bracket joins the records of a mini-transaction. */
function Bracket({ record: { lsn, group } }: { record: ListedRecord }): VNode {
  const look = classes(
    'mtr',
    lsn === group.records[0].lsn && 'opens',
    lsn === group.records.at(-1)!.lsn && 'closes',
    !group.whole && 'unfinished',
  );
  return (
    <span class={look} title={`A mini-transaction of ${counted(group.recordCount, 'record')}, from LSN ${group.lsn}`} />
  );
}

function RecordLine({ log, record }: { log: Log; record: ListedRecord }): VNode {
  const { lsn, type, subject, space, page, summary, group } = record;
  const isOld = Number(lsn) < Number(log.checkpoint ?? 0);
  const target = space === null ? '' : spaceName(log, space);
  return (
    <>
      <Bracket record={record} />
      <span class={classes('log-lsn', isOld && 'old')} title={isOld ? 'Before the checkpoint' : undefined}>
        {lsn}
      </span>
      <span class="log-type cut" title={type}>
        {!group.whole && <span class="fault">unfinished </span>}
        {shortType(type)}
      </span>
      <span class="log-target" title={space === null ? undefined : `${target}, space ${space}`}>
        <span class="cut muted">{target}</span>
        {subject === 'page' && (
          <LinkButton tabIndex={-1} onClick={() => showPageOf(record)}>{`page ${page}`}</LinkButton>
        )}
      </span>
      <span class="log-summary cut muted" title={summary}>
        {summary}
      </span>
    </>
  );
}

/** Mini-transactions and their records, in log order. Only a stretch around the screen is ever read. */
export function RecordList({ log }: { log: Log }): VNode {
  const selected = useStore((state) => state.place.lsn);
  // While a header block is looked at, the list stays where it was.
  const anchor = useRef(log.checkpoint ?? log.start);
  anchor.current = selected ?? anchor.current;
  const { filter, fault } = useFilter(log);
  const { buffer, failure, progress, loading, extend, stop } = useRecords(log.source, filter, anchor.current);
  const records = useMemo(() => (buffer ? listed(buffer) : []), [buffer]);
  const current = positionOfLsn(records, selected);
  const isEmpty = buffer && records.length === 0 && !loading && !failure;
  return (
    <section class="log-records" aria-busy={loading}>
      <Busy when={loading} />
      <FilterBar log={log} />
      {fault && <Banner message={fault} />}
      {failure && <Banner message={failure.kind === 'cancelled' ? 'The search was stopped.' : failure.message} />}
      <LogFindings findings={[...log.findings, ...(buffer?.findings ?? [])]} />
      {isEmpty && (
        <p class="log-status muted" role="status">
          {Object.values(filter).some((value) => value !== undefined)
            ? 'No record passes the filter.'
            : 'The log holds no records.'}
        </p>
      )}
      <VirtualList<ListedRecord>
        label="Records"
        class="record-list"
        items={records}
        stretch={buffer && { id: buffer.id, start: Math.max(0, current), shift: buffer.shift, onNear: extend }}
        current={current}
        onSelect={(position) => showLsn(log, records[position].lsn, shift)}
        onOpen={showPageOf}
      >
        {(record) => <RecordLine log={log} record={record} />}
      </VirtualList>
      {progress && (
        <p class="log-status muted" role="status">
          {`Searching the log, ${percentDone(progress)}% `}
          <LinkButton onClick={stop}>Stop</LinkButton>
        </p>
      )}
    </section>
  );
}
