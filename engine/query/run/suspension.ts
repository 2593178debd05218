/**
 * Terms are plain closures, but a subquery within one may have to pause. It then throws its unfinished
 * work; the operator finishes that work, pausing as needed, and evaluates the term again.
 */
import type { Subquery } from '../resolve/model';
import type { Pause, Work } from '../table';
import type { Value } from '../values/value';

class Suspension {
  constructor(
    readonly subquery: Subquery,
    readonly pause: Pause,
    readonly rest: Work<Value>,
  ) {}
}

export function subqueryValue(subquery: Subquery): Value {
  if (subquery.result !== undefined) return subquery.result;
  const work = subquery.run!();
  const step = work.next();
  if (step.done) return step.value;
  throw new Suspension(subquery, step.value, work);
}

export function* settled<Result>(evaluate: () => Result): Work<Result> {
  const finished: Suspension[] = [];
  try {
    for (;;) {
      try {
        return evaluate();
      } catch (thrown) {
        if (!(thrown instanceof Suspension)) throw thrown;
        finished.push(thrown);
        yield thrown.pause;
        thrown.subquery.result = yield* thrown.rest;
      }
    }
  } finally {
    for (const { subquery, rest } of finished) {
      rest.return(null);
      subquery.result = undefined;
    }
  }
}
