import { expect, it } from 'vitest';
import { parseReadView, verdictOn } from '../../../engine/undo/read-view';

const view = parseReadView({ ids: ['100', '103'], maxTrxId: '105', creatorTrxId: '107' });

it.each([
  [99, true, 'below-min'],
  [100, false, 'in-ids'],
  [101, true, 'not-in-ids'],
  [103, false, 'in-ids'],
  [104, true, 'not-in-ids'],
  [105, false, 'from-max'],
  [107, true, 'creator'],
])('a version of transaction %i is visible: %s, by the rule %s', (trxId, visible, rule) => {
  expect(verdictOn(view, trxId)).toMatchObject({ visible, rule });
});

it.each([
  [{ ids: ['7'], maxTrxId: '7' }, /7 cannot be in m_ids/],
  [{ ids: ['3'], minTrxId: '4', maxTrxId: '7' }, /3 cannot be in m_ids/],
  [{ ids: [], minTrxId: '8', maxTrxId: '7' }, /is above max_trx_id/],
  [{ ids: [], maxTrxId: '-1' }, /not a transaction id/],
])('refuses the view %j', (spec, message) => {
  expect(() => parseReadView(spec)).toThrow(message);
});
