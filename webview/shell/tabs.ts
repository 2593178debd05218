import type { ComponentType } from 'preact';
import type { FileInfo, PageView } from '../../engine/api/protocol';
import { PageTab } from '../page/page-tab';
import { RowsTab } from '../rows/rows-tab';
import type { Loaded } from '../state/use-request';

export interface TabProps {
  info: FileInfo;
  /** The page of the shared place. */
  page: Loaded<PageView>;
}

export interface Tab {
  id: string;
  title: string;
  View: ComponentType<TabProps>;
  /** By default a tab is offered for every file. */
  fits?(info: FileInfo): boolean;
}

/** The editor's tabs, in order. A view is a folder of its own and one line here. */
export const TABS: Tab[] = [
  { id: 'page', title: 'Page', View: PageTab },
  { id: 'rows', title: 'Rows', View: RowsTab, fits: (info) => info.kind === 'tablespace' || info.kind === 'system' },
];
