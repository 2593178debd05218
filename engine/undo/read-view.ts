/** A read view decides from a transaction id alone whether its reader may see a version. */
import { InputError } from '../bytes/errors';

export interface ReadView {
  /** The transactions that were open when the view was taken. */
  ids: ReadonlySet<number>;
  minTrxId: number;
  /** The next id to be given out at that moment. */
  maxTrxId: number;
  /** 0 while the reader has written nothing. */
  creatorTrxId: number;
}

const RULES = {
  creator: { visible: true, reason: 'The reader wrote it itself.' },
  'below-min': { visible: true, reason: 'It had ended before the view was taken.' },
  'from-max': { visible: false, reason: 'It began after the view was taken.' },
  'in-ids': { visible: false, reason: 'It was still open.' },
  'not-in-ids': { visible: true, reason: 'It had committed when the view was taken.' },
} as const;

export type ViewRule = keyof typeof RULES;

function ruleFor({ ids, minTrxId, maxTrxId, creatorTrxId }: ReadView, trxId: number): ViewRule {
  if (trxId === creatorTrxId && trxId !== 0) return 'creator';
  if (trxId < minTrxId) return 'below-min';
  if (trxId >= maxTrxId) return 'from-max';
  return ids.has(trxId) ? 'in-ids' : 'not-in-ids';
}

export const sees = (view: ReadView, trxId: number): boolean => RULES[ruleFor(view, trxId)].visible;

export function verdictOn(
  view: ReadView,
  trxId: number,
): { visible: boolean; rule: ViewRule; test: string; reason: string } {
  const rule = ruleFor(view, trxId);
  const test = {
    creator: 'is creator_trx_id',
    'below-min': `< min_trx_id ${view.minTrxId}`,
    'from-max': `≥ max_trx_id ${view.maxTrxId}`,
    'in-ids': 'is in m_ids',
    'not-in-ids': `< max_trx_id ${view.maxTrxId} and is not in m_ids`,
  }[rule];
  return { ...RULES[rule], rule, test: `${trxId} ${test}` };
}

function parseTrxId(text: string, name: string): number {
  if (/^\d+$/.test(text) && Number(text) <= 2 ** 48) return Number(text);
  throw new InputError('usage', `"${text}" is not a transaction id. For ${name}, give a whole number up to 2^48.`);
}

/** A view as a user states it. Throws InputError for one that no server could have taken. */
export function parseReadView(spec: {
  ids: string[];
  minTrxId?: string;
  maxTrxId: string;
  creatorTrxId?: string;
}): ReadView {
  const ids = spec.ids.map((id) => parseTrxId(id, 'm_ids'));
  const maxTrxId = parseTrxId(spec.maxTrxId, 'max_trx_id');
  const minTrxId = spec.minTrxId
    ? parseTrxId(spec.minTrxId, 'min_trx_id')
    : ids.reduce((a, b) => Math.min(a, b), maxTrxId);
  if (minTrxId > maxTrxId)
    throw new InputError('usage', `min_trx_id ${minTrxId} is above max_trx_id ${maxTrxId}. Lower it, or leave it out.`);
  const outside = ids.find((id) => id < minTrxId || id >= maxTrxId);
  if (outside !== undefined) {
    const range = `from min_trx_id ${minTrxId} to below max_trx_id ${maxTrxId}`;
    throw new InputError('usage', `${outside} cannot be in m_ids, whose ids run ${range}. Change one of them.`);
  }
  return {
    ids: new Set(ids),
    minTrxId,
    maxTrxId,
    creatorTrxId: parseTrxId(spec.creatorTrxId || '0', 'creator_trx_id'),
  };
}
