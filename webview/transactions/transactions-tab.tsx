import './transactions.css';
import type { VNode } from 'preact';
import type { ConnectionState, ScratchState, TransactionState } from '../../engine/api/protocol';
import { viewName } from '../../extension/protocol/scratch';
import { PlaceLink } from '../scratch/places';
import type { PanelTabProps } from '../scratch/tabs';
import { runCommand } from '../state/host';
import { Badge, LinkButton } from '../ui/controls';
import { classes, counted, grouped } from '../ui/format';
import { Placeholder } from '../ui/messages';
import { Icon } from '../ui/toolkit';
import { LockList } from './lock-list';

const isBusy = ({ transaction, waiting }: ConnectionState): boolean => Boolean(transaction ?? waiting);

/** A card for each connection that is in a transaction, and a line for each of the others. */
export function TransactionsTab({ panel: { state, connection } }: PanelTabProps): VNode {
  if (!state?.connections.length) {
    return (
      <Placeholder icon="plug" title="No connection yet">
        <p>A connection appears here with its first statement.</p>
      </Placeholder>
    );
  }
  const drawn = (busy: boolean): VNode[] =>
    state.connections
      .filter((each) => isBusy(each) === busy)
      .map((each) => (
        <Connection key={each.name} connection={each} isCurrent={each.name === connection} tables={state.tables} />
      ));
  return (
    <div class="transactions">
      <div class="connections">{drawn(true)}</div>
      {drawn(false)}
      <p class="muted">
        {`${counted(state.historyLength, 'committed transaction')} in the history list. `}
        {state.historyLength > 0 && <LinkButton onClick={() => runCommand('innodb.purge')}>Purge</LinkButton>}
      </p>
    </div>
  );
}

interface ConnectionProps {
  connection: ConnectionState;
  isCurrent: boolean;
  tables: ScratchState['tables'];
}

function Connection({ connection, isCurrent, tables }: ConnectionProps): VNode {
  const { name, isolation, autocommit, transaction, waiting } = connection;
  const settings = isolation.replaceAll('-', ' ') + (autocommit ? '' : ', autocommit off');
  const action = (title: string, command: `innodb.${string}`): VNode => (
    <LinkButton onClick={() => runCommand(command, { connection: name })}>{title}</LinkButton>
  );
  return (
    <section class={classes('connection', isCurrent && 'current')} aria-label={viewName(name)}>
      <header class="toolbar">
        <b class="cut">{name}</b>
        {isCurrent && <Badge title="Commands act on this connection">current</Badge>}
        <span class="muted cut spacer" title={settings}>
          {isBusy(connection) ? settings : `${settings}, no transaction`}
        </span>
        {!isCurrent && action('Use', 'innodb.switchConnection')}
        {waiting && action('Stop waiting', 'innodb.stopWaiting')}
        {!waiting && action(transaction ? 'Commit' : 'Begin', transaction ? 'innodb.commit' : 'innodb.begin')}
        {!waiting && transaction && action('Rollback', 'innodb.rollback')}
      </header>
      {waiting && (
        <p class="wait" title={waiting.sql}>
          <Icon name="watch" />
          <span>{`Waits behind ${waiting.blockedBy.join(', ')} for a ${waiting.for} lock`}</span>
        </p>
      )}
      {transaction && <Facts name={name} transaction={transaction} tables={tables} />}
      {transaction && transaction.recordLocks.length > 0 && (
        <LockList connection={name} locks={transaction.recordLocks} />
      )}
    </section>
  );
}

function locksText({ tableLocks, recordLocks, recordLockCount }: TransactionState): string {
  const listed = recordLockCount > recordLocks.length ? ` (${grouped(recordLocks.length)} listed)` : '';
  const records = recordLockCount > 0 ? [counted(recordLockCount, 'record lock') + listed] : [];
  return [...tableLocks.map(({ mode, table }) => `${mode} on ${table}`), ...records].join(', ') || 'None';
}

function Facts(props: { name: string; transaction: TransactionState; tables: ScratchState['tables'] }): VNode {
  const { id, readOnly, view, undoRecords, undoLogs } = props.transaction;
  return (
    <dl>
      <dt>Transaction</dt>
      <dd>
        {id ? <b>{id}</b> : readOnly ? 'Read-only, so no id' : 'No id until it writes'}
        {undoRecords > 0 && `, ${counted(undoRecords, 'undo record')}`}
        {undoLogs.map(({ kind, ...to }) => (
          <PlaceLink key={`${to.path} ${kind}`} to={to} title={`The header of its ${kind} undo log`}>
            {`${kind} log`}
          </PlaceLink>
        ))}
      </dd>
      <dt>Read view</dt>
      {view ? (
        <dd title={`m_ids [${view.ids.join(', ')}], min_trx_id ${view.minTrxId}, max_trx_id ${view.maxTrxId}`}>
          {`Sees below ${view.maxTrxId}${view.ids.length > 0 ? `, but not ${view.ids.join(', ')}` : ''}`}
          {props.tables.length > 0 && (
            <LinkButton
              title="Show a row's versions through this view"
              onClick={() => runCommand('innodb.lookThrough', { connection: props.name })}
            >
              Look through it
            </LinkButton>
          )}
        </dd>
      ) : (
        <dd class="muted">None</dd>
      )}
      <dt>Locks</dt>
      <dd>{locksText(props.transaction)}</dd>
    </dl>
  );
}
