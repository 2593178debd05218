import type { BlockPlan } from '../plan/plan';
import { sourcesIn } from '../resolve/model';
import type { Value } from '../values/value';
import { accumulators, type Accumulator } from './aggregates';
import type { Execution, Rows } from './execution';
import { makeNull } from './join';
import { restore, rowIdentity, snapshotOf, sorter, type Snapshot } from './keys';
import { settled } from './suspension';

interface Group {
  /** Its first row, which stands for the grouped columns. */
  snapshot: Snapshot;
  totals: Accumulator[];
}

/** One row for each group. Unless the groups are `hashed`, each is given as soon as the next begins. */
export function* grouped(input: Rows, { block, groupBy, grouping, meters }: BlockPlan, execution: Execution): Rows {
  const { aggregates } = block;
  const sources = sourcesIn(block.root);
  const memory = execution.reserve('temporary table');
  const makers = aggregates.map((aggregate) => accumulators(aggregate, execution, memory));
  const identityOf = rowIdentity(groupBy.map(({ term }) => term.type));
  const orders = aggregates.map(({ orderBy }) => sorter(orderBy).keys);
  const suspends = [
    ...groupBy.map(({ term }) => term),
    ...aggregates.flatMap(({ args, orderBy }) => [...args, ...orderBy.map(({ term }) => term)]),
  ].some((term) => term.suspends);
  const read = (): [string, (Value[] | undefined)[]] => [
    identityOf(groupBy.map(({ term }) => term.evaluate())),
    aggregates.map(({ args }, place) => {
      const values = args.map((arg) => arg.evaluate());
      return values.includes(null) ? undefined : values.concat(orders[place]());
    }),
  ];
  const groups = new Map<string, Group>();
  const begin = (identity: string): Group =>
    groups.set(identity, { snapshot: snapshotOf(sources), totals: makers.map((make) => make()) }).get(identity)!;

  function* flush(): Rows {
    const current = snapshotOf(sources);
    for (const { snapshot, totals } of groups.values()) {
      restore(sources, snapshot);
      block.totals.values = totals.map((accumulator) => accumulator.result());
      meters.group.rows++;
      yield undefined;
    }
    groups.clear();
    memory.release();
    restore(sources, current);
  }

  meters.group.loops++;
  try {
    for (const pause of input) {
      if (pause) {
        yield pause;
        continue;
      }
      meters.group.read++;
      const [identity, inputs] = suspends ? yield* settled(read) : read();
      if (!groups.has(identity)) {
        if (grouping !== 'hashed') yield* flush();
        for (const { values } of begin(identity).snapshot) memory.hold(values);
      }
      groups.get(identity)!.totals.forEach((accumulator, place) => inputs[place] && accumulator.add(inputs[place]));
    }
    if (groups.size === 0 && block.groupBy.length === 0 && aggregates.length > 0) {
      makeNull(sources);
      begin('');
    }
    yield* flush();
  } finally {
    memory.release();
  }
}
