import type { ComponentType } from 'preact';
import type { Entry, PanelSetup } from '../../extension/protocol/scratch';
import { PlanTab } from '../plan/plan-tab';
import { ResultTab } from '../result/result-tab';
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
];
