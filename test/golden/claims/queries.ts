import { expect } from 'vitest';
import type { LessonClaims, Scene } from '../scene';

const count = (s: Scene, from: string) => s.select(`SELECT COUNT(*) FROM ${from}`)[0][0];

/** EXPLAIN's type for each table, and what its Extra must mention. */
function expectPlan(s: Scene, types: string[], extra: RegExp = /^/): void {
  expect(s.explained('type')).toEqual(types);
  expect(s.explained('Extra').join(' | ')).toMatch(extra);
}

export const queries: Record<string, LessonClaims> = {
  'access-methods': {
    steps: [
      (s) => (expectPlan(s, ['ALL']), [count(s, 'orders'), s.actual('orders').rowsRead, s.rows().length]),
      (s) => (expectPlan(s, ['const']), [s.actual('orders').pageReads]),
      (s) => (expectPlan(s, ['ref']), [s.actual('orders').rowsRead, s.actual('orders').lookUps]),
      (s) => {
        expectPlan(s, ['ref_or_null']);
        return ['77', null].map((wanted) => s.rows().filter(([, coupon]) => coupon === wanted).length);
      },
      (s) => (expectPlan(s, ['range']), [s.operator('orders').table!.intervalCount, s.actual('orders').rowsRead]),
      (s) => {
        expectPlan(s, ['index']);
        return [s.actual('orders').rowsRead, s.leaves('orders index=by_customer').length, s.leaves('orders').length];
      },
    ],
  },

  'covering-indexes': {
    steps: [
      (s) => {
        s.notes.entry = s.length('orders index=by_customer key=7 field=record');
        return [s.actual('orders').rowsRead, s.actual('orders').lookUps];
      },
      (s) => (expectPlan(s, ['ref'], /^Using index$/), [s.actual('orders').rowsRead, s.actual('orders').lookUps]),
      (s) => (expectPlan(s, ['ref'], /^Using index$/), [s.actual('orders').lookUps]),
      (s) => {
        const entry = (total: number) => `orders index=by_customer_total key=7,${total}`;
        expect([21, 22].map((total) => s.value(`${entry(total)} field=deleted_flag`))).toEqual([1, 0]);
        return [s.notes.entry as number, s.length(`${entry(22)} field=record`)];
      },
    ],
  },

  'condition-pushdown': {
    steps: [
      (s) => (expectPlan(s, ['ref'], /^Using where$/), [s.actual('addresses').lookUps, s.rows().length]),
      (s) => (expectPlan(s, ['ref'], /^Using index condition$/), [s.rows().length, s.actual('addresses').lookUps]),
      (s) => {
        expectPlan(s, ['ref'], /^Using index condition; Using where$/);
        return [s.actual('addresses').lookUps, s.rows().length];
      },
    ],
  },

  'index-merge': {
    steps: [
      (s) => {
        expectPlan(s, ['index_merge'], /Using intersect/);
        return [count(s, 'shirts WHERE colour = 3'), count(s, 'shirts WHERE size = 8'), s.actual('shirts').lookUps];
      },
      (s) => (expectPlan(s, ['index_merge'], /Using union/), [s.actual('shirts').lookUps]),
      (s) => (expectPlan(s, ['index_merge'], /Using sort_union/), [s.actual('shirts').lookUps]),
      (s) => {
        expect([s.explained('type'), s.explained('key')]).toEqual([['ref'], ['by_both']]);
        return [s.actual('shirts').rowsRead];
      },
    ],
  },

  'join-buffer': {
    steps: [
      (s) => [s.actual('customers').rows, s.actual('orders').loops, s.actual('orders').rowsRead],
      (s) => (
        expectPlan(s, ['ALL', 'ALL'], /Block Nested Loop/),
        [s.actual('orders').loops, s.actual('orders').rowsRead]
      ),
      (s) => [s.select('SELECT @@join_buffer_size', 'default')[0][0], s.actual('orders').loops],
      (s) => [s.actual('orders').loops],
      (s) => (expectPlan(s, ['ALL', 'eq_ref']), [s.actual('customers').loops]),
    ],
  },

  statistics: {
    steps: [
      (s) => {
        const distinct = Object.fromEntries(s.rows().map(([index, , value]) => [index, Number(value)]));
        const sizes = s.select('SELECT DISTINCT COUNT(*) AS n FROM sales GROUP BY shop ORDER BY n DESC').flat();
        return [distinct.PRIMARY, distinct.by_shop, Math.round(distinct.PRIMARY / distinct.by_shop), ...sizes];
      },
      (s) => {
        expect(s.explained('rows')).toEqual([count(s, 'sales WHERE shop IN (5, 6)')]);
        return s.explained('rows');
      },
      (s) => {
        expectPlan(s, ['ALL']);
        return [s.operator('sales').alternatives.find(({ description }) => description.includes('by_shop'))!.rows];
      },
      (s) => {
        expectPlan(s, ['range']);
        return [
          s.select('SELECT @@eq_range_index_dive_limit')[0][0],
          ...s.explained('rows'),
          s.actual('sales').lookUps,
        ];
      },
      (s) => [s.records('wide key=5').length, count(s, 'wide WHERE id BETWEEN 1 AND 200'), ...s.explained('rows')],
    ],
  },

  'semi-joins': {
    steps: [
      (s) => {
        expect(s.explained('select_type')).toEqual(['SIMPLE', 'SIMPLE']);
        expect(s.explained('Extra').join()).not.toMatch(/FirstMatch|LooseScan|temporary/);
        return [...new Set(s.explained('id'))];
      },
      (s) => {
        expectPlan(s, ['ALL', 'ref'], /FirstMatch/);
        const [sizes] = s.select('SELECT DISTINCT COUNT(*) FROM orders GROUP BY customer');
        return [...sizes, s.actual('orders').rowsRead, s.rows()[0][0]];
      },
      (s) => (expectPlan(s, ['index', 'eq_ref'], /LooseScan/), [s.actual('customers').loops]),
      (s) => {
        expect(s.explained('select_type')).toContain('MATERIALIZED');
        return [s.actual('orders').rows, s.actual('materialize').rows];
      },
      (s) => {
        expect(s.explained('Extra').join()).toMatch(/Start temporary.*End temporary/);
        return [s.actual('orders').rows, s.actual('weedout').rows];
      },
      (s) => {
        expect(s.explained('select_type')).toEqual(['PRIMARY', 'DEPENDENT SUBQUERY']);
        return [s.actual('orders').loops];
      },
    ],
  },
};
