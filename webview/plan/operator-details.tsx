import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { CostedPlan, PlanNode } from '../../engine/api/protocol';
import { LinkButton } from '../ui/controls';
import { classes, counted, grouped } from '../ui/format';
import { Icon } from '../ui/toolkit';
import { VirtualList } from '../ui/virtual-list';
import { rounded, showPages } from './operators';

function Terms({
  title,
  terms,
  count = terms.length,
}: {
  title: string;
  terms: string[];
  count?: number;
}): VNode | null {
  if (terms.length === 0) return null;
  return (
    <section>
      <h2>{title}</h2>
      <ul class="plan-terms" aria-label={title}>
        {terms.map((term, nth) => (
          <li key={nth}>{term}</li>
        ))}
      </ul>
      {count > terms.length && <p class="muted">{`… and ${grouped(count - terms.length)} more`}</p>}
    </section>
  );
}

function Alternatives({ plans }: { plans: CostedPlan[] }): VNode {
  return (
    <table class="plan-table alternatives" aria-label="Plans that were costed">
      <thead>
        <tr>
          <th>Plans that were costed</th>
          <th class="number">Rows</th>
          <th class="number" title="Page reads, and a fifth of one for each row that is evaluated">
            Cost
          </th>
        </tr>
      </thead>
      <tbody>
        {plans
          .toSorted((a, b) => Number(b.chosen) - Number(a.chosen) || a.cost - b.cost)
          .map(({ description, rows, cost, chosen }, nth) => (
            <tr key={nth} class={classes(!chosen && 'muted')}>
              <td>
                <span class={classes(chosen && 'sound')} role="img" aria-label={chosen ? 'Chosen' : 'Lost'}>
                  <Icon name={chosen ? 'check' : 'close'} />
                </span>
                {description}
              </td>
              <td class="number">{rounded(rows)}</td>
              <td class="number">{rounded(cost)}</td>
            </tr>
          ))}
      </tbody>
    </table>
  );
}

export function OperatorDetails({ node }: { node: PlanNode }): VNode {
  const { description, conditions, actual, table, alternatives } = node;
  return (
    <div class="operator-details" role="region" aria-label="The selected operator" tabIndex={0}>
      <p>
        {description}
        {actual &&
          table &&
          ` It was started ${counted(actual.loops, 'time')} and read ${counted(actual.rowsRead, 'row')}.`}
      </p>
      <Terms title="Scan intervals" terms={table?.intervals ?? []} count={table?.intervalCount} />
      <Terms title="Tested in the index" terms={table?.pushed ?? []} />
      <Terms title="Conditions" terms={conditions} />
      {alternatives.length > 0 && <Alternatives plans={alternatives} />}
    </div>
  );
}

/** The pages that an operator read, in order. Each is a link. */
export function PagesRead({ node }: { node: PlanNode }): VNode | null {
  const [current, setCurrent] = useState(-1);
  const { path, pages = [] } = node.table ?? {};
  if (!path || pages.length === 0) return null;
  const all = node.actual?.pageReads ?? pages.length;
  return (
    <section class="pages-read">
      <header>
        <h2>Pages read</h2>
        <div class="toolbar">
          <LinkButton onClick={() => showPages(node, { tab: 'btree' })}>B+tree</LinkButton>
          <LinkButton onClick={() => showPages(node, { tab: 'map' })}>Space map</LinkButton>
        </div>
        {all > pages.length && <p class="muted">{`The first ${grouped(pages.length)}`}</p>}
      </header>
      <VirtualList
        label="Pages read"
        items={pages}
        current={current}
        onSelect={setCurrent}
        onOpen={({ page }) => showPages(node, { tab: 'page', page })}
        openOnClick
      >
        {({ page, index }, position) => (
          <>
            <span class="muted">{position + 1}</span>
            <span class="link">{`Page ${page}`}</span>
            <span class="muted cut">{index}</span>
          </>
        )}
      </VirtualList>
    </section>
  );
}
