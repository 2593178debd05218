/** What the tabs on a database's inner workings share. */
import './machinery.css';
import type { ComponentChildren, VNode } from 'preact';
import type { Failure, PageLabel } from '../../engine/api/protocol';
import { useStore } from '../state/store';
import { LinkButton } from '../ui/controls';
import { baseName, classes } from '../ui/format';
import { Busy, Placeholder } from '../ui/messages';
import { showPlace } from './places';

type NamedPage = Pick<PageLabel, 'path' | 'file' | 'page'>;

export const pageName = ({ file, page }: NamedPage): string => `${baseName(file)} page ${page}`;

/** What a page holds: "t.PRIMARY, leaf", or its type. */
export function contentOf({ index, type }: PageLabel): string {
  if (!index) return type;
  return `${index.table ? `${index.table}.` : ''}${index.name}, ${index.level === 0 ? 'leaf' : `level ${index.level}`}`;
}

/** In a row of a list, which has its own keys, a link is no tab stop. */
export function PageLink({ to, inRow }: { to: NamedPage; inRow?: boolean }): VNode {
  const { path, page } = to;
  if (path === undefined) return <span>{pageName(to)}</span>;
  return (
    <LinkButton tabIndex={inRow ? -1 : undefined} onClick={() => showPlace({ path, page })}>
      {pageName(to)}
    </LinkButton>
  );
}

/** Gives the way to an LSN in the redo editor, which reads the whole ring from its first file. */
export function useShowLsn(): (lsn: string) => void {
  const directory = useStore((state) => state.setup.panel?.state?.directory);
  return (lsn) => showPlace({ path: `${directory}/ib_logfile0`, lsn });
}

export function LsnLink({ lsn, inRow }: { lsn: string; inRow?: boolean }): VNode {
  const showLsn = useShowLsn();
  return (
    <LinkButton tabIndex={inRow ? -1 : undefined} title="Show in the redo log" onClick={() => showLsn(lsn)}>
      {lsn}
    </LinkButton>
  );
}

export function Pane(props: { title: string; note?: string; class?: string; children: ComponentChildren }): VNode {
  return (
    <section class={classes('pane', props.class)}>
      <header>
        <h2>{props.title}</h2>
        <span class="muted cut" title={props.note}>
          {props.note}
        </span>
      </header>
      {props.children}
    </section>
  );
}

/** Stands in for a tab whose answer has not come. */
export function Unanswered({ title, failure }: { title: string; failure?: Failure }): VNode {
  if (!failure) return <Busy when />;
  return (
    <Placeholder icon="warning" title={`${title} cannot be shown`} role="alert">
      <p>{failure.message}</p>
    </Placeholder>
  );
}
