/** The vocabulary of the claims: what can be measured after a step of a lesson. */
import {
  finish,
  type Engine,
  type Method,
  type Params,
  type PlanNode,
  type Result,
  type StatementOutcome,
} from '../../engine/api';
import { walk } from '../../engine/api/requests/lessons/route';
import { samplesDir } from '../support/project';

/** Gives the numbers of the step's text, in their order, each measured. What is no number, it asserts with `expect`. */
export type Claim = (scene: Scene) => (number | string | null | undefined)[];

export interface LessonClaims {
  steps: Claim[];
  /** Why a real server's pages cannot be held to the same claims. */
  pagesDiffer?: string;
}

export const flattened = (node: PlanNode): PlanNode[] => [node, ...node.children.flatMap(flattened)];

export class Scene {
  /** The files that have been read, and whether something was asked that only a scratch database can tell. */
  readonly files = new Set<string>();
  sawMachinery = false;

  constructor(
    private readonly engine: Engine,
    readonly directory: string,
    /** Of this step's statements, and of those that it freed. */
    readonly outcomes: StatementOutcome[],
    /** What the claims of one run of a lesson pass on to its later steps. */
    readonly notes: Record<string, unknown>,
  ) {}

  private ask<M extends Method>(method: M, params: Params<M>): Result<M> {
    return finish(this.engine.run(method, params));
  }

  /** Where a route leads, as in `@show`. */
  at(route: string) {
    const position = finish(
      walk((method, params) => this.engine.run(method, params), route, this.directory, samplesDir),
    );
    this.files.add(position.path);
    return position;
  }

  field = (route: string) => this.at(route).field!;
  value = (route: string) => Number(this.field(route).value);
  length = (route: string) => this.field(route).length;
  offset = (route: string) => this.at(route).offset!;
  pageNo = (route: string) => this.at(route).page;

  page(route: string) {
    const { path, page } = this.at(route);
    return this.ask('page', { file: { path }, page });
  }

  /** The user records of a page, in key order. */
  records = (route: string) => this.page(route).chain!.records.slice(1, -1);
  marked = (route: string) => this.records(route).filter(({ deleted }) => deleted);
  garbage = (route: string) => this.page(route).chain!.garbage;

  /** The pages of the route's index that hold its entries, in key order. */
  leaves(route: string): number[] {
    const [file] = route.split(' ');
    let page = this.pageNo(route);
    for (let child; (child = this.records(`${file} page=${page}`)[0]?.child) !== undefined;) page = child;
    const leaves = [];
    for (
      let next: number | undefined = page;
      next;
      next = this.field(`${file} page=${next} field=FIL_PAGE_NEXT`).link?.page
    )
      leaves.push(next);
    return leaves;
  }

  /** Any request about the file that a route names. */
  about<M extends Method>(route: string, method: M, params?: Omit<Params<M>, 'file'>): Result<M> {
    if (method === 'versions') this.at('ibdata1');
    return this.ask(method, { ...params, file: { path: this.at(route).path } } as Params<M>);
  }

  /** The rows of the step's statements that have any, counted from the first or, if negative, the last. */
  rows(nth = -1) {
    return this.outcomes.filter((outcome) => 'rows' in outcome).at(nth)!.rows;
  }

  /** Any request about the running database. */
  machinery<M extends Method>(method: M, params?: Omit<Params<M>, 'file'>): NonNullable<Result<M>> {
    this.sawMachinery = true;
    return this.ask(method, { ...params, file: { path: this.directory } } as Params<M>)!;
  }

  get state() {
    return this.machinery('scratchState');
  }

  connection = (name: string) => this.state.connections.find((each) => each.name === name)!;

  locks = (name: string) =>
    this.connection(name).transaction?.recordLocks.map(
      ({ mode, shape, key, waiting }) => `${mode} ${shape} ${key}${waiting ? ' waiting' : ''}`,
    );

  /** The pool's pages of a table, from the head of the LRU list. */
  cached = (table: string) =>
    this.machinery('scratchPool').instances[0].lru.filter(({ index }) => index?.table === table);

  /** A route's page without the changes that only the buffer pool has. */
  onDisk(route: string) {
    const { path, page } = this.at(route);
    return this.machinery('scratchFrame', { path, page }).disk;
  }

  /** A SELECT that changes nothing for the steps that follow. */
  select(sql: string, connection = 'claims') {
    const [outcome] = this.machinery('query', { sql, connection }).outcomes;
    if (!('rows' in outcome)) throw new Error(JSON.stringify(outcome));
    return outcome.rows;
  }

  /** Of the step's last statement. */
  get plan() {
    this.sawMachinery = true;
    return this.outcomes.filter((outcome) => 'rows' in outcome).at(-1)!.plan!;
  }

  /** One column of its EXPLAIN. */
  explained(column: string) {
    const { columns, rows } = this.plan.explain;
    return rows.map((row) => row[columns.indexOf(column)].value);
  }

  /** The plan's operator that reads this table, or is of this kind. */
  operator = (name: string) =>
    flattened(this.plan.root).find(({ table, kind }) => table?.name === name || kind === name)!;
  actual = (name: string) => this.operator(name).actual!;
}
