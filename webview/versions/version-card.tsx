import type { VNode } from 'preact';
import type { FilePlace, RollPointerParts, Version, VersionCell, VersionChain } from '../../engine/api/protocol';
import { useOffsetText } from '../bytes/offsets';
import { goTo, showIn } from '../state/navigation';
import { Badge, LinkButton } from '../ui/controls';
import { baseName, classes, px } from '../ui/format';
import { Icon } from '../ui/toolkit';
import type { CardLayout } from './card-layout';
import { readAsOf } from './read-view';

const showUndo = ({ path, page, offset }: FilePlace): void => showIn(path, { tab: 'page', page, offset });

/** The record, or the undo record that the version was rebuilt from. */
export function showSource({ from, place }: Version): void {
  if (from === 'undo') showUndo(place);
  else goTo({ tab: 'page', page: place.page, offset: place.offset });
}

function Origin({ version }: { version: Version }): VNode {
  const { trxId, change, state, released, from, place } = version;
  const offsetText = useOffsetText();
  return (
    <div class="version-origin" role="rowheader">
      <div class="toolbar">
        <b>trx {trxId}</b>
        {version.deleted && (
          <Badge icon="trash" tone="fault">
            {change === 'delete' ? change : 'deleted'}
          </Badge>
        )}
        {!version.deleted && change !== 'unknown' && <Badge>{change}</Badge>}
        {state && (
          <Badge tone="warning" title="It had not committed when its undo log was written to disk">
            {state}
          </Badge>
        )}
        {released && (
          <Badge title="Purge has released its undo record, but nothing has overwritten it yet">freed</Badge>
        )}
      </div>
      <div class="muted cut">
        {from === 'page' ? 'in the page' : baseName(place.path)}
        {' · '}
        <LinkButton title={place.path} onClick={() => showSource(version)}>
          {`page ${place.page}, byte ${offsetText(place.offset)}`}
        </LinkButton>
      </div>
    </div>
  );
}

function Verdict({ chain: { outcome, versions }, nth }: { chain: VersionChain; nth: number }): VNode {
  const { verdict, trxId } = versions[nth];
  if (!outcome) {
    return (
      <LinkButton
        title={`A read view that sees transaction ${trxId} and all lower ids`}
        onClick={() => readAsOf(trxId)}
      >
        Read as of this
      </LinkButton>
    );
  }
  if (!verdict) return <span class="muted">Not reached</span>;
  const test = `${verdict.visible ? 'Yes' : 'No'}: ${verdict.test}`;
  const reason = outcome.version === nth ? outcome.message : verdict.reason;
  return (
    <>
      <div class="cut" title={`${test}. ${verdict.reason}`}>
        <span class={verdict.visible ? 'sound' : 'fault'}>
          <Icon name={verdict.visible ? 'check' : 'close'} />
        </span>
        {` ${test}`}
      </div>
      <div class="muted cut" title={reason}>
        {reason}
      </div>
    </>
  );
}

function CellValue({ text, fault, changed }: VersionCell): VNode {
  const Tag = changed ? 'mark' : 'span';
  return (
    <Tag class={classes('version-value cut', text === null && (fault ? 'fault' : 'null'))}>
      {fault ?? text?.replace(/\r?\n/g, '↵') ?? 'NULL'}
      {text === '' && "''"}
    </Tag>
  );
}

function RollPointer({ insert, segment, page, offset, target }: RollPointerParts): VNode {
  const address = `${page}:${offset}`;
  return (
    <div class="roll-pointer muted">
      {`roll pointer: ${insert ? 'insert' : 'update'} · rseg ${segment} · `}
      {target ? (
        <LinkButton title={`Page ${page}, byte ${offset} of ${target.path}`} onClick={() => showUndo(target)}>
          {address}
        </LinkButton>
      ) : (
        address
      )}
    </div>
  );
}

interface CardProps {
  chain: VersionChain;
  nth: number;
  columns: number[];
  layout: CardLayout;
  /** The selected cell's column, if it is in this card. */
  selected?: number;
  onSelect(column: number): void;
}

export function VersionCard({ chain, nth, columns, layout, selected, onSelect }: CardProps): VNode {
  const version = chain.versions[nth];
  const look = classes(
    'version-card',
    chain.outcome?.version === nth && 'seen',
    chain.outcome && !version.verdict && 'unreached',
  );
  return (
    <div class="version" role="row" aria-rowindex={nth + 1} style={{ top: px(nth * layout.row) }}>
      <div class={look}>
        <Origin version={version} />
        <div class="version-cells">
          {columns.map((column, position) => (
            <div
              key={column}
              role="gridcell"
              aria-selected={column === selected}
              aria-description={version.cells[column].changed ? 'changed' : undefined}
              style={{ width: px(layout.cellWidths[position]) }}
              onMouseDown={() => onSelect(column)}
            >
              <small class="muted cut">{chain.columns[column].name}</small>
              <CellValue {...version.cells[column]} />
            </div>
          ))}
        </div>
        <div class="version-verdict">
          <Verdict chain={chain} nth={nth} />
        </div>
      </div>
      <RollPointer {...version.rollPointer} />
    </div>
  );
}
