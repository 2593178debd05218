/** The variables that steer the optimizer, under MySQL's names and with its defaults. */
import { SqlError } from '../sql/sql-error';

const DEFAULT_SWITCHES = {
  index_merge: true,
  index_merge_union: true,
  index_merge_sort_union: true,
  index_merge_intersection: true,
  engine_condition_pushdown: true,
  index_condition_pushdown: true,
  mrr: true,
  mrr_cost_based: true,
  block_nested_loop: true,
  batched_key_access: false,
  materialization: true,
  semijoin: true,
  loosescan: true,
  firstmatch: true,
  duplicateweedout: true,
  subquery_materialization_cost_based: true,
  use_index_extensions: true,
  condition_fanout_filter: true,
  derived_merge: true,
};

export type OptimizerSwitches = typeof DEFAULT_SWITCHES;

/** Each number's default and least value. */
const NUMBERS = {
  join_buffer_size: [262144, 128],
  eq_range_index_dive_limit: [200, 0],
  group_concat_max_len: [1024, 4],
  /** Ours: the bytes that one statement may hold in sorts and temporary tables. */
  query_memory_limit: [512 * 2 ** 20, 1024],
};
type NumberName = keyof typeof NUMBERS;

export type QuerySettings = Record<NumberName, number> & { optimizer_switch: OptimizerSwitches };

export const SETTING_NAMES = ['optimizer_switch', ...Object.keys(NUMBERS)];

const isNumberName = (name: string): name is NumberName => Object.hasOwn(NUMBERS, name);

export function defaultSettings(): QuerySettings {
  const numbers = Object.fromEntries(Object.entries(NUMBERS).map(([name, [usual]]) => [name, usual]));
  return { ...(numbers as Record<NumberName, number>), optimizer_switch: DEFAULT_SWITCHES };
}

/** Undefined for a name that is not one of these. */
export function readSetting(settings: QuerySettings, name: string): string | number | undefined {
  if (isNumberName(name)) return settings[name];
  if (name !== 'optimizer_switch') return undefined;
  return Object.entries(settings[name])
    .map(([flag, on]) => `${flag}=${on ? 'on' : 'off'}`)
    .join(',');
}

/** False for a name that is not one of these. An undefined `text` is DEFAULT. */
export function changeSetting(settings: QuerySettings, name: string, text: string | undefined): boolean {
  if (name === 'optimizer_switch') {
    settings[name] = switched(settings[name], text ?? 'default');
  } else if (isNumberName(name)) {
    if (text !== undefined && !/^-?\d+$/.test(text))
      throw new SqlError(1232, `Incorrect argument type to variable '${name}'`);
    const [usual, least] = NUMBERS[name];
    const value = Math.max(least, Number(text ?? usual));
    settings[name] = name === 'join_buffer_size' ? value - (value % least) : value;
  } else {
    return false;
  }
  return true;
}

function switched(current: OptimizerSwitches, text: string): OptimizerSwitches {
  const changes = text.toLowerCase().split(',').filter(Boolean);
  const switches = { ...(changes.includes('default') ? DEFAULT_SWITCHES : current) };
  for (const change of changes.filter((word) => word !== 'default')) {
    const [, flag, state] = /^(\w+)=(on|off|default)$/.exec(change) ?? [];
    if (!flag || !Object.hasOwn(switches, flag)) {
      throw new SqlError(1231, `Variable 'optimizer_switch' can't be set to the value of '${change}'`);
    }
    const name = flag as keyof OptimizerSwitches;
    switches[name] = state === 'default' ? DEFAULT_SWITCHES[name] : state === 'on';
  }
  return switches;
}
