import './plan.css';
import type { VNode } from 'preact';
import { useMemo } from 'preact/hooks';
import type { QueryPlan } from '../../engine/api/protocol';
import { selectEntry } from '../scratch/entries';
import type { PanelTabProps } from '../scratch/tabs';
import { useKept } from '../state/store';
import { Switch } from '../ui/controls';
import { Placeholder } from '../ui/messages';
import { Button } from '../ui/toolkit';
import { ExplainTable } from './explain-table';
import { OperatorSide } from './operator-details';
import { OperatorTree } from './operator-tree';
import { operatorsOf } from './operators';

export function PlanTab({ panel, entry }: PanelTabProps): VNode {
  const plan = entry && 'rows' in entry.ending ? entry.ending.plan : undefined;
  if (plan) return <Plan key={entry!.id} id={entry!.id} plan={plan} />;
  const latest = panel.entries.findLast(({ hasPlan }) => hasPlan);
  return (
    <Placeholder icon="list-tree" title="No plan to show">
      <p>A SELECT has a plan with all that it read. For an UPDATE or DELETE, put EXPLAIN before it.</p>
      {latest && <Button onClick={() => selectEntry(latest.id)}>Show the Latest Query</Button>}
    </Placeholder>
  );
}

const FORMS = [
  { value: 'tree', label: 'Operators' },
  { value: 'explain', label: 'EXPLAIN' },
];

function Plan({ id, plan }: { id: number; plan: QueryPlan }): VNode {
  const operators = useMemo(() => operatorsOf(plan.root), [plan]);
  const [form, setForm] = useKept('plan.form', 'tree');
  const [chosen, choose] = useKept('plan.operator', { id: 0, position: 0 });
  const firstTable = operators.findIndex(({ node }) => node.table);
  const current = chosen.id === id ? chosen.position : Math.max(firstTable, 0);
  const { node } = operators[current];
  const formSwitch = (
    <div class="toolbar plan-toolbar">
      <Switch label="Form of the plan" choices={FORMS} value={form} onChange={setForm} />
      {!plan.root.actual && <span class="muted cut">Estimates only: the query was not run.</span>}
    </div>
  );
  return (
    <div class={`plan as-${form}`}>
      <div class="plan-main">
        {formSwitch}
        {form === 'explain' ? (
          <ExplainTable explain={plan.explain} litRow={node.explainRow} />
        ) : (
          <div class="plan-tree">
            <OperatorTree operators={operators} current={current} onSelect={(position) => choose({ id, position })} />
          </div>
        )}
      </div>
      {form === 'tree' && <OperatorSide key={node.id} node={node} />}
    </div>
  );
}
