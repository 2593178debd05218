/** The selected record in words, and the bytes of its block. */
import type { VNode } from 'preact';
import { useMemo, useRef } from 'preact/hooks';
import type { Field, Link, RedoBlock, RedoRecordView } from '../../engine/api/protocol';
import { HexView, type BytesProps } from '../bytes/hex-view';
import { Inspector } from '../bytes/inspector';
import { endOf, pathAt, type Selection } from '../bytes/selection';
import type { Place } from '../state/history';
import { follow, go, select, shift, showIn } from '../state/navigation';
import { useStore } from '../state/store';
import { useRequest } from '../state/use-request';
import { Badge, LinkButton, Switch } from '../ui/controls';
import { counted, grouped } from '../ui/format';
import { FailureView } from '../ui/messages';
import { BlockStrip, CHECKSUMS } from './block-strip';
import { shortType, showLsn, spaceName, type Log } from './log';
import { LogFindings } from './log-findings';
import { showPageOf } from './record-list';

const KIND_TITLES = { header: 'file header', checkpoint: 'checkpoint', encryption: 'encryption key' };

/** A block's records become one part, as a page's are, so that the selected one is lit and listed on top. */
function withRecordsJoined(fields: Field[]): Field[] {
  const first = fields.findIndex(({ name }) => name === 'record');
  if (first < 0) return fields;
  const children = fields.slice(first, fields.findLastIndex(({ name }) => name === 'record') + 1);
  const { offset } = children[0];
  const records: Field = {
    name: 'Records',
    offset,
    length: endOf(children.at(-1)!) - offset,
    meaning: 'Records follow one another with no gap, and run on from block to block.',
    children,
  };
  return fields.toSpliced(first, children.length, records);
}

const wholeRecord = ({ record: { type, length }, meaning, fields }: RedoRecordView): Field => ({
  name: type,
  offset: 0,
  length,
  label: shortType(type),
  meaning,
  children: fields,
});

function RecordHeading({ log, view }: { log: Log; view: RedoRecordView }): VNode {
  const { record, meaning, path, pieces } = view;
  const { type, lsn, length, subject, space, page, summary } = record;
  return (
    <div class="record-heading" aria-label="Selected record" role="group">
      <div class="toolbar">
        <b>{type}</b>
        <span class="muted">{counted(length, 'byte') + (pieces.length > 1 ? ` in ${pieces.length} blocks` : '')}</span>
        <span class="spacer" />
        {subject === 'page' && (
          <LinkButton onClick={() => showPageOf(record)}>{`${spaceName(log, space!)}, page ${page}`}</LinkButton>
        )}
        {subject === 'page' && path !== undefined && (
          <LinkButton
            title="This record among the others of its page, and what it does to the page"
            onClick={() => showIn(path, { tab: 'redo', page: page!, lsn })}
          >
            Replay
          </LinkButton>
        )}
      </div>
      <p class="muted cut" title={`${meaning}\n${summary}`}>
        {summary ? `${meaning} Here: ${summary}.` : meaning}
      </p>
    </div>
  );
}

function BlockTitle({ block: { block, kind, lsn, checksum } }: { block: RedoBlock }): VNode {
  const { icon, words } = CHECKSUMS[checksum];
  const what = kind !== 'records' ? KIND_TITLES[kind] : lsn === undefined ? 'not in the log' : `from LSN ${lsn}`;
  return (
    <>
      <span class="cut">
        <b>Block {grouped(block)}</b> <span class="muted">{what}</span>
      </span>
      <Badge icon={icon} tone={checksum === 'invalid' ? 'fault' : undefined}>
        {words}
      </Badge>
    </>
  );
}

export function BlockPane({ log }: { log: Log }): VNode {
  const place = useStore((state) => state.place);
  const file = log.files.find(({ path }) => path === place.logFile) ?? log.own;
  const { lsn } = place;
  const loaded = useRequest('redoBlock', { ...log.source, at: { file: file.path, block: place.page } });
  // No record holds the log's end, or the rest of one whose start is gone: then there is only the block.
  const record = useRequest('redoRecord', lsn === undefined ? undefined : { ...log.source, lsn }).value;
  const block = loaded.value;
  const blockFields = useMemo(() => withRecordsJoined(block?.fields ?? []), [block]);
  const joinedFields = useMemo(() => (record ? [wholeRecord(record)] : []), [record]);
  // Until the next block has come, the last one stays just as it was.
  const shown = useRef<Place>(place);
  if (!loaded.loading) shown.current = place;
  if (loaded.failure) return <FailureView title={`Block ${place.page} cannot be shown`} failure={loaded.failure} />;
  if (!block) return <div class="block-pane" />;

  const spanning = record && record.pieces.length > 1 ? record : undefined;
  const joined = shown.current.layer === 1 ? spanning : undefined;
  const lsnAt = (offset: number): string | undefined =>
    pathAt(blockFields, offset).find(({ name }) => name === 'record')?.value ?? undefined;
  const selectInBlock = (selection: Selection): void => shift({ selection, lsn: lsnAt(selection.offset) ?? lsn });
  const followInBlock = (link: Link): void => {
    const { spaceId, offset = 0 } = link;
    if (spaceId === undefined) go({ lsn: lsnAt(offset), selection: { offset, name: 'record' } });
    else follow(link);
  };
  const { selection } = shown.current;
  const props: BytesProps = joined
    ? {
        id: joined.record.lsn,
        bytes: joined.bytes,
        fields: joinedFields,
        selection,
        onSelect: select,
        onFollow: follow,
      }
    : {
        id: `${block.file}:${block.block}`,
        bytes: block.bytes,
        fields: blockFields,
        selection,
        onSelect: selectInBlock,
        onFollow: followInBlock,
      };
  return (
    <section class="block-pane" aria-label="Block">
      <BlockStrip block={block} blocks={file.blocks} />
      <div class="toolbar block-title">
        <BlockTitle block={block} />
        <span class="spacer" />
        {spanning && (
          <Switch
            label="Bytes"
            choices={[
              { value: 'block', label: 'On disk' },
              { value: 'joined', label: 'Joined' },
            ]}
            value={joined ? 'joined' : 'block'}
            onChange={(to) => (to === 'joined' ? go({ layer: 1, selection: undefined }) : showLsn(log, lsn!))}
          />
        )}
      </div>
      <LogFindings findings={block.findings} />
      <HexView {...props} faults={joined ? undefined : block.findings} />
      {record && <RecordHeading log={log} view={record} />}
      <Inspector {...props} titleOf={({ value }) => `Record at LSN ${value}`} />
    </section>
  );
}
