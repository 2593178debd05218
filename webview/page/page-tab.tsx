import type { VNode } from 'preact';
import { useMemo, useRef } from 'preact/hooks';
import type { ByteLayer, ChainRecord, Field, PageView } from '../../engine/api/protocol';
import { HexView, type BytesProps } from '../bytes/hex-view';
import { Inspector } from '../bytes/inspector';
import { useOffsetText } from '../bytes/offsets';
import { PartsBar } from '../bytes/parts-bar';
import { resolve, type Selection } from '../bytes/selection';
import { useChangedBytes } from '../scratch/live';
import type { TabProps } from '../shell/tabs';
import type { Place } from '../state/history';
import { follow, go, select } from '../state/navigation';
import { useStore } from '../state/store';
import { Switch } from '../ui/controls';
import { Banner, FailureView, Findings } from '../ui/messages';
import { Button } from '../ui/toolkit';
import { OffPageChainView } from './off-page-chain';
import { RecordChainView, recordSelection } from './record-chain';
import './page.css';

const LAYER_TITLES: Record<ByteLayer['kind'], string> = {
  disk: 'On disk',
  decrypted: 'Decrypted',
  decompressed: 'Decompressed',
  inflated: 'Inflated',
};

export function PageTab({ info, page }: TabProps): VNode | null {
  const place = useStore((state) => state.place);
  // Until the next page has come, the last one stays just as it was.
  const shown = useRef(place);
  if (page.value?.page === place.page) shown.current = place;
  const view = page.value;
  const content = useMemo(
    () => view && <Page view={view} place={shown.current} told={info.notices} />,
    [view, shown.current, info],
  );
  if (!page.failure) return content ?? null;
  return (
    <FailureView title={`Page ${place.page} cannot be shown`} failure={page.failure}>
      {place.page !== info.firstPage && (
        <Button onClick={() => go({ page: info.firstPage })}>Go to Page {info.firstPage}</Button>
      )}
    </FailureView>
  );
}

function Page({ view, place, told }: { view: PageView; place: Place; told: PageView['notices'] }): VNode {
  const offsetText = useOffsetText();
  const last = view.layers.length - 1;
  const layer = Math.min(place.layer ?? last, last);
  const { bytes, fields } = view.layers[layer];
  const chain = layer === last ? view.chain : undefined;
  const records = useMemo(() => [...(chain?.records ?? []), ...(chain?.garbage ?? [])], [chain]);
  const recordAt = (offset: number): ChainRecord | undefined =>
    records.find(({ start, end }) => offset >= start && offset < end);

  // A pointer to a record holds its origin, which lies in the middle of its bytes.
  const selection = useMemo((): Selection | undefined => {
    const given = place.page === view.page ? place.selection : undefined;
    return given?.pointedAt && recordAt(given.offset)?.origin === given.offset ? recordSelection(given.offset) : given;
  }, [place, records]);
  const path = resolve(fields, selection);
  const slot = chain?.slots.find(({ offset }) => offset === path.at(-1)?.offset && !path.at(-1)?.children);
  const current = selection && path.length > 1 ? recordAt(slot?.origin ?? selection.offset) : undefined;

  const props: BytesProps = {
    id: `${view.page}:${layer}`,
    bytes,
    fields,
    selection,
    changed: useChangedBytes(view.page),
    onSelect: select,
    onFollow: follow,
  };
  const titleOf = (field: Field): string | undefined => {
    const record = field.name === 'record' ? recordAt(field.offset) : undefined;
    return record && `Record at ${offsetText(record.origin)}`;
  };
  const firstRecord = chain?.records.find(({ kind }) => kind !== 'infimum' && kind !== 'supremum');
  const notices = view.notices.filter(({ kind }) => !told.some((notice) => notice.kind === kind));
  return (
    <div class="page-tab" data-page={view.page}>
      {notices.map((notice) => (
        <Banner key={notice.message} {...notice} />
      ))}
      <Findings findings={view.findings} />
      <div class="page-top">
        {last > 0 && (
          <Switch
            label="Bytes"
            choices={view.layers.map(({ kind }, index) => ({ value: String(index), label: LAYER_TITLES[kind] }))}
            value={String(layer)}
            onChange={(index) => go({ layer: Number(index), selection: undefined })}
          />
        )}
        <PartsBar fields={fields} current={path[0]} onSelect={select} />
      </div>
      <div class="page-body">
        <HexView {...props} faults={layer === last ? view.findings : undefined} />
        <Inspector {...props} initial={firstRecord && recordSelection(firstRecord.origin)} titleOf={titleOf} />
      </div>
      <OffPageChainView page={view.page} path={layer === last ? path : []} />
      {chain && <RecordChainView page={view.page} chain={chain} current={current} />}
    </div>
  );
}
