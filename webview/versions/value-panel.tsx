import type { VNode } from 'preact';
import type { VersionCell, VersionChain } from '../../engine/api/protocol';
import { asFailure } from '../../extension/protocol/calls';
import { host, request } from '../state/host';
import { update } from '../state/store';
import { LinkButton } from '../ui/controls';
import type { VersionCellIndex } from './chain-list';

interface ValueProps {
  chain: VersionChain;
  cell: VersionCellIndex;
  /** As the chain was asked for, since `cell` counts its columns. */
  hidden: boolean;
}

/** A long value is read again, whole. */
export async function copyVersionValue({ chain, cell: { version, column }, hidden }: ValueProps): Promise<void> {
  try {
    const params = { row: { position: chain.position }, hidden, full: true, limit: version + 1 };
    const { versions } = chain.versions[version].cells[column].long ? await request('versions', params) : chain;
    const { text, fault } = versions[version].cells[column];
    if (fault) update({ remark: fault });
    else host.postMessage({ type: 'copy', text: text ?? 'NULL' });
  } catch (error) {
    update({ remark: asFailure(error).message });
  }
}

function Value({ title, cell, onCopy }: { title: string; cell: VersionCell; onCopy(): void }): VNode {
  return (
    <>
      <div class="toolbar muted">
        <span class="spacer">{title}</span>
        <LinkButton onClick={onCopy}>{cell.long ? 'Copy all' : 'Copy'}</LinkButton>
      </div>
      <p class="version-text">{cell.fault ?? cell.text ?? <i class="muted">NULL</i>}</p>
    </>
  );
}

/** The selected value at more length than its card has room for, and what it replaced. */
export function ValuePanel(props: ValueProps): VNode {
  const { chain, cell } = props;
  const { name, type } = chain.columns[cell.column];
  const value = (version: number, words: string): VNode => (
    <Value
      title={`${words} trx ${chain.versions[cell.version].trxId}`}
      cell={chain.versions[version].cells[cell.column]}
      onCopy={() => void copyVersionValue({ ...props, cell: { ...cell, version } })}
    />
  );
  const replaced = chain.versions[cell.version].cells[cell.column].changed && cell.version + 1 in chain.versions;
  return (
    <section class="version-detail" aria-label="Selected value" aria-live="polite">
      <div class="cut" title={`${name} ${type}`}>
        <b>{name}</b> <span class="muted">{type}</span>
      </div>
      {value(cell.version, 'After')}
      {replaced && value(cell.version + 1, 'Before')}
    </section>
  );
}
