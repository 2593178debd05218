import type { ComponentType } from 'preact';
import type { Entry, PanelSetup } from '../../extension/protocol/scratch';
import { BufferPoolTab } from '../buffer-pool/buffer-pool-tab';
import { LogTab } from '../log/log-tab';
import { PlanTab } from '../plan/plan-tab';
import { RecoveryTab } from '../recovery/recovery-tab';
import { ResultTab } from '../result/result-tab';
import { StatementReplayTab } from '../statement-replay/statement-replay-tab';
import { TransactionsTab } from '../transactions/transactions-tab';

export interface PanelTabProps {
  panel: PanelSetup;
  /** What is selected in the list of statements. */
  entry?: Entry & { id: number };
}

export interface PanelTab {
  id: string;
  title: string;
  View: ComponentType<PanelTabProps>;
  /** By default a tab is always offered. */
  fits?(panel: PanelSetup): boolean;
}

const hasDatabase = ({ state }: PanelSetup): boolean => state !== undefined;

/** The panel's tabs, in order. In them, `useRequest` asks about the open database, and again after each statement. */
export const PANEL_TABS: PanelTab[] = [
  { id: 'result', title: 'Result', View: ResultTab },
  { id: 'plan', title: 'Plan', View: PlanTab },
  { id: 'transactions', title: 'Transactions', View: TransactionsTab, fits: hasDatabase },
  { id: 'pool', title: 'Buffer pool', View: BufferPoolTab, fits: hasDatabase },
  { id: 'log', title: 'Log', View: LogTab, fits: hasDatabase },
  { id: 'replay', title: 'Replay', View: StatementReplayTab, fits: hasDatabase },
  { id: 'recovery', title: 'Recovery', View: RecoveryTab, fits: hasDatabase },
];
