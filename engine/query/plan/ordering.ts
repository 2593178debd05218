/** Whether an index can give the order that a query wants, so that no sort is needed. */
import type { SortKey } from '../resolve/model';
import { lookUpOn, type Start } from './access-choice';
import type { Candidate } from './candidate';
import { sourceOf } from './conditions';
import { hinted, type Purpose, type TableKey } from './keys';
import type { Access } from './plan';
import { fullScanCost } from './range-choice';
import { partsUsed } from './ranges';

export interface OrderedAccess {
  access: Access;
  backward: boolean;
  /** Where a LIMIT ends an index scan early. */
  rows?: number;
}

export interface OrderWanted {
  keys: SortKey[];
  purpose: Purpose;
  limit: number;
  /** The cost of reading the table as planned, and the rows that the rest of the join makes of each of its rows. */
  cost: number;
  fanout: number;
  joined: boolean;
  start: Start;
}

/** The direction in which a key gives the order, and how many of its parts that takes. */
function orderBy(table: Candidate, key: TableKey, keys: SortKey[]): { backward: boolean; parts: number } | undefined {
  const isFixed = (position: number): boolean =>
    table.bindings.some((binding) => binding.position === position && binding.known && binding.test !== 'or null');
  const directions = new Set<boolean>();
  let parts = 0;
  for (const { term, descending } of keys) {
    if (sourceOf(term) !== table.source) return undefined;
    const { position } = term.column!;
    while (key.parts[parts] && key.parts[parts].position !== position && isFixed(key.parts[parts].position)) parts++;
    const part = key.parts[parts++];
    if (part?.position !== position || part.field.prefix) return undefined;
    directions.add(descending !== !!part.field.descending);
  }
  return directions.size === 1 ? { backward: directions.has(true), parts } : undefined;
}

/** The same search on another index that starts with the same parts and also gives the order. */
function onSiblingKey(table: Candidate, access: Access, usable: TableKey[], start: Start): Access | undefined {
  if (access.method !== 'ref' && access.method !== 'range') return undefined;
  const current = access.key!;
  const searched = current.parts.slice(
    0,
    access.method === 'range' ? partsUsed(access.ranges) : access.bindings.length,
  );
  const [key] = usable
    .filter((other) => searched.every(({ position }, part) => table.partsOf(other)[part]?.position === position))
    .filter((other) => table.keys.includes(other) && (!table.isIndexOnly(current) || table.isIndexOnly(other)))
    .sort((a, b) => a.length - b.length);
  return key && (access.method === 'range' ? table.ranges.get(key) : lookUpOn(table, key, start)?.access);
}

/** An index that is worth reading in place of the planned access, for its order alone. */
function cheaperForOrder(
  table: Candidate,
  access: Access,
  usable: TableKey[],
  wanted: OrderWanted,
  forced: boolean,
): [TableKey, number] | undefined {
  const { costs } = table;
  const groups = wanted.purpose === 'GROUP BY';
  const scansAll = access.method === 'ALL' || access.method === 'index';
  const current = !scansAll && 'key' in access ? access.key : undefined;
  const matching =
    access.method === 'ref' && current
      ? (table.ranges.get(current)?.rows ?? costs.rowsPerValue(current, access.bindings.length))
      : table.fewestRows;
  const covers = (key: TableKey): boolean => key.clustered || table.isIndexOnly(key);
  const offers = usable.flatMap((key): [TableKey, number][] => {
    if (!covers(key) && wanted.limit === Infinity && (current || !(groups || forced))) return [];
    const perGroup = groups ? costs.rowsPerValue(key, orderBy(table, key, wanted.keys)!.parts) : 1;
    const needed = Math.max(1, Math.floor(Math.min(costs.rows, wanted.limit * perGroup) / wanted.fanout));
    // The matching rows are taken to be spread evenly over the index.
    const read = needed > matching ? costs.rows : Math.floor((needed * costs.rows) / matching);
    const perValue = costs.rowsPerValue(key, key.declaredCount);
    const isCheaper = (read / perValue) * Math.min(perValue, costs.scan) < wanted.cost;
    if (!isCheaper && !(scansAll && (covers(key) || groups || forced))) return [];
    return covers(key) && current && table.isIndexOnly(current) && matching < read ? [] : [[key, read]];
  });
  const rowsOf = (key: TableKey): number => table.ranges.get(key)?.rows ?? costs.rows;
  return offers.reduce<[TableKey, number] | undefined>((best, [key, read]) => {
    if (!best) return [key, read];
    if (covers(best[0]) && !covers(key)) return best;
    const wins =
      read <= Math.min(rowsOf(key), rowsOf(best[0]))
        ? key.declaredCount < best[0].declaredCount
        : rowsOf(key) < rowsOf(best[0]);
    return wins ? [key, read] : best;
  }, undefined);
}

/** Undefined if the rows must be sorted. */
export function accessInOrder(table: Candidate, access: Access, wanted: OrderWanted): OrderedAccess | undefined {
  if (access.method === 'eq_ref') return { access, backward: false };
  if (access.method === 'ref_or_null' || !table.source.table) return undefined;
  const { keys, forced } = hinted(table.source, table.allKeys, wanted.purpose);
  const usable = keys.filter((key) => orderBy(table, key, wanted.keys));
  const ordered = (chosen: Access, rows?: number): OrderedAccess => ({
    access: chosen,
    rows,
    backward: orderBy(table, (chosen as { key: TableKey }).key, wanted.keys)!.backward,
  });
  if ('key' in access && usable.includes(access.key!)) {
    const rows = access.method === 'index' && wanted.limit < table.costs.rows ? wanted.limit : undefined;
    return access.method === 'group_skip' && ordered(access).backward ? undefined : ordered(access, rows);
  }
  if (access.method === 'group_skip') return undefined;
  const sibling = onSiblingKey(table, access, usable, wanted.start);
  if (sibling) return ordered(sibling);

  // With a low LIMIT, a range that is in order wins even though it has more rows.
  const isLimited = !('bindings' in access) && wanted.limit < table.fewestRows * wanted.fanout;
  const [range] = usable.flatMap((key) => table.ranges.get(key) ?? []).sort((a, b) => a.cost - b.cost);
  if (isLimited && range && !table.best && range.cost < fullScanCost(table, wanted.limit)) return ordered(range);
  const [key, read] = cheaperForOrder(table, access, usable, wanted, forced) ?? [];
  if (!key || ('scans' in access && !(isLimited && table.ranges.has(key)))) return undefined;
  if (!forced && wanted.joined && access.method === 'ALL' && !key.clustered && wanted.limit >= table.costs.rows)
    return undefined;
  return table.ranges.has(key)
    ? ordered(table.ranges.get(key)!)
    : ordered({ method: 'index', key }, wanted.limit < Infinity ? read : undefined);
}
