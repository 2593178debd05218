/** Resolves one SELECT. */
import { tooManyTables, MAX_JOINED_TABLES } from '../../sql/query/from';
import type { AggregateCall, ColumnName, Expression, Ordering, Select, SelectItem } from '../../sql/query/syntax';
import { SqlError, unsupported } from '../../sql/sql-error';
import { bind, type Scope } from '../expression/binding';
import { columnTerm, sameTerm, type Term } from '../expression/term';
import { aggregateType } from '../run/aggregates';
import { FromClause } from './from';
import { checkGrouping } from './grouping-check';
import { conjuncts, holdersOf, isGrouped, sourcesIn, type Block, type Nest, type SortKey } from './model';
import {
  ambiguous,
  findColumn,
  NO_NAMES,
  sameName,
  unknownColumn,
  type NamedColumn,
  type Names,
  type Outer,
} from './names';
import type { Resolver } from './resolver';
import { joinInnerWherePossible, makeSemiJoins, withoutDeadBranches } from './rewrites';

/** The select item that a bare number stands for, or -1. */
export function sortPosition(expression: Expression, count: number, clause: string): number {
  if (expression.kind !== 'number' || !/^\d+$/.test(expression.text)) return -1;
  const position = Number(expression.text);
  if (position < 1 || position > count) throw unknownColumn({ kind: 'column', name: expression.text }, clause);
  return position - 1;
}

export function emptyBlock(id: number): Block {
  const root: Nest = { kind: 'inner', members: [], conditions: [] };
  const clauses = { items: [], names: [], groupBy: [], aggregates: [], orderBy: [] };
  return { id, root, ...clauses, totals: { values: [] }, distinct: false, straightJoin: false };
}

function itemColumns(item: SelectItem, names: Names, scope: Scope): NamedColumn[] {
  if (item.kind === 'item') {
    const { expression, alias, source } = item;
    const own =
      expression.kind === 'column' ? expression.name : expression.kind === 'string' ? expression.value : source;
    return [
      {
        name:
          alias ?? (expression.kind === 'null' ? 'NULL' : own.slice(0, 255).replace(/[\u{10000}-\u{10ffff}]/gu, '?')),
        term: bind(expression, scope),
      },
    ];
  }
  const table = item.table === undefined ? names : names.tables.find(({ alias }) => alias === item.table);
  if (!table) throw new SqlError(1051, `Unknown table '${item.table}'`);
  if (table.columns.length === 0) throw new SqlError(1096, 'No tables used');
  return table.columns.filter(({ invisible }) => !invisible);
}

/** Binds each different aggregate of a block once. */
function aggregator(block: Block, argumentScope: Scope): Scope['aggregate'] {
  const known = new Map<string, Term>();
  const add = ({ name, distinct, args: written, orderBy = [], separator = ',' }: AggregateCall): Term => {
    const args = written.map((arg) => bind(arg, argumentScope));
    const [read, own] = [args.flatMap(holdersOf), sourcesIn(block.root)];
    if (read.length > 0 && !own.some((source) => read.includes(source))) {
      throw unsupported(`${name.toUpperCase()} over only the columns of an outer query`, 'Compute it in that query.');
    }
    const keys = orderBy.map(({ expression, descending }) => ({
      term: args[sortPosition(expression, args.length, 'order clause')] ?? bind(expression, argumentScope),
      descending,
    }));
    const type = aggregateType(name, args);
    const place = block.aggregates.push({ name, distinct, args, orderBy: keys, separator, type }) - 1;
    return { ...columnTerm(block.totals, place, type, !/^(count|bit_)/.test(name)), op: 'aggregate' };
  };
  return (call) => {
    const spelling = JSON.stringify(call);
    if (!known.has(spelling)) known.set(spelling, add(call));
    return known.get(spelling)!;
  };
}

function aliased(block: Block, { table, name }: ColumnName, clause: string): Term | undefined {
  const found = table === undefined ? block.items.filter((_, place) => sameName(block.names[place], name)) : [];
  if (found.some((term) => !sameTerm(term, found[0]))) throw ambiguous(name, clause);
  return found[0];
}

export function resolveBlock(resolver: Resolver, select: Select, outer: Outer): Block {
  const { distinct, straightJoin, limit } = select;
  const block: Block = { ...emptyBlock(resolver.idOf(select)), distinct, straightJoin, limit };
  const from = new FromClause(resolver, block.id, select.lock, outer);
  const names = select.from ? from.add(select.from, block.root) : NO_NAMES;
  if (sourcesIn(block.root).length > MAX_JOINED_TABLES) throw tooManyTables();
  const aggregate = aggregator(block, resolver.scope(names, 'field list', outer));
  const scopeOf = (clause: string, find?: Outer, visible = names): Scope =>
    Object.assign(resolver.scope(visible, clause, outer, find), { aggregate });

  const columns = select.items.flatMap((item) => itemColumns(item, names, scopeOf('field list')));
  block.items = columns.map(({ term }) => term);
  block.names = columns.map(({ name }) => name);
  if (select.where)
    block.root.conditions.push(...conjuncts(bind(select.where, resolver.scope(names, 'where clause', outer))));

  /** Within an expression a column comes before an alias; a bare name in ORDER BY is first an alias. */
  const sortKeys = (orderings: Ordering[], clause: string): SortKey[] => {
    const scope = scopeOf(clause, (name) => {
      const alias = aliased(block, name, clause);
      return alias?.op === 'column' ? alias : (findColumn(names, name, clause) ?? alias);
    });
    return orderings.map(({ expression, descending }) => {
      const alias =
        expression.kind === 'column' && clause === 'order clause' ? aliased(block, expression, clause) : undefined;
      return {
        descending,
        term: alias ?? block.items[sortPosition(expression, columns.length, clause)] ?? bind(expression, scope),
      };
    });
  };
  block.groupBy = sortKeys(select.groupBy, 'group statement');
  if (block.groupBy.some(({ term }) => holdersOf(term).includes(block.totals)))
    throw new SqlError(1056, "Can't group on an aggregate");
  if (select.having)
    block.having = bind(
      select.having,
      scopeOf('having clause', (name) => havingColumn(block, names, name), NO_NAMES),
    );
  const wasGrouped = isGrouped(block);
  block.orderBy = sortKeys(select.orderBy, 'order clause');
  if (isGrouped(block) && !wasGrouped) {
    throw new SqlError(
      3029,
      'An expression of ORDER BY contains an aggregate function and applies to the result of a non-aggregated query',
    );
  }
  if (select.from?.kind === 'derived' && !wasGrouped && !distinct && block.orderBy.length === 0)
    block.orderBy = from.inheritedOrder;

  withoutDeadBranches(block.root, resolver.context);
  joinInnerWherePossible(block.root);
  checkGrouping(block);
  makeSemiJoins(block, resolver.context);
  return block;
}

/** HAVING sees the grouped columns and the select list, and no other column of the tables. */
function havingColumn(block: Block, names: Names, name: ColumnName): Term | undefined {
  const alias = aliased(block, name, 'having clause');
  const column = alias?.op === 'column' ? alias : findColumn(names, name, 'having clause');
  const isAmong = (terms: Term[]): boolean => !!column && terms.some((term) => sameTerm(term, column));
  if (isAmong(block.groupBy.map(({ term }) => term))) return column;
  return alias ?? (isAmong(block.items) ? column : undefined);
}
