import { truthOf } from '../expression/logic';
import type { Term } from '../expression/term';
import type { Work } from '../table';
import type { Execution } from './execution';
import { settled } from './suspension';

/** A test of several conditions. If it `suspends`, it must be run through `settled`. */
export interface Filter {
  test(): boolean;
  suspends: boolean;
}

const filters = new WeakMap<Term[], Filter>();

export function filterOf(conditions: Term[], { context }: Execution): Filter {
  let filter = filters.get(conditions);
  if (!filter) {
    const truths = conditions.map((condition) => truthOf(condition, context.strict));
    filter = { test: () => truths.every((truth) => truth()), suspends: conditions.some(({ suspends }) => suspends) };
    filters.set(conditions, filter);
  }
  return filter;
}

export const passes = (conditions: Term[], execution: Execution): Work<boolean> =>
  settled(filterOf(conditions, execution).test);
