import type { VNode } from 'preact';
import type { ReplayStep } from '../../engine/api/protocol';
import { shortType } from '../redo/log';
import { contentOf, LsnLink, PageLink } from '../scratch/machinery';
import { MilestoneIcon } from './timeline';

export function StepDetail({ step }: { step?: ReplayStep }): VNode {
  if (!step) {
    return (
      <section class="pane pane-text step-detail muted">
        <p>A step is one mini-transaction. Choose one, and the editors show the database as that step left it.</p>
        <p>Left and Right step, N and P jump, B shows the state before the step, and Escape ends the replay.</p>
      </section>
    );
  }
  const { sentence, milestones, pages, fromLsn, toLsn } = step;
  const titles = new Map(milestones.map(({ kind, title }) => [kind, title]));
  return (
    <section class="pane pane-text step-detail" aria-label="The step">
      <p aria-live="polite">{sentence}</p>
      <ul aria-label="Changed pages">
        {pages.map((page) => (
          <li key={`${page.spaceId} ${page.page}`} class="cut" title={page.records.join('\n')}>
            <PageLink to={page} /> {contentOf(page)} <span class="muted">{page.records.map(shortType).join(', ')}</span>
          </li>
        ))}
      </ul>
      {titles.size > 0 && (
        <div class="toolbar">
          {[...titles].map(([kind, title]) => (
            <span key={kind} class="badge">
              <MilestoneIcon kind={kind} />
              {title}
            </span>
          ))}
        </div>
      )}
      {fromLsn === toLsn ? (
        <p class="muted">It wrote no redo.</p>
      ) : (
        <p class="muted">
          Redo from LSN <LsnLink lsn={fromLsn} /> to {toLsn}
        </p>
      )}
    </section>
  );
}
