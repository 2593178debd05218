/** A connection's state: its variables, and its transaction with the savepoints in it. */
import { finish } from '../../bytes/job';
import type { QueryPlan } from '../../query/explain/report';
import type { Work } from '../../query/table';
import type { TypedValue } from '../../query/values/value';
import { SqlError } from '../../sql/sql-error';
import type { IsolationLevel } from '../../sql/statements/syntax';
import type { Instance } from '../instance';
import { DEADLOCK } from '../locks/wait';
import { DuplicateKey } from '../rows/insert';
import { undoChanges } from '../rows/rollback';
import type { Transaction } from '../transactions/transaction';
import { VariableValues } from './variable-values';
import { VisibleTables } from './visible-tables';

export interface TransactionOptions {
  isolation?: IsolationLevel;
  readOnly?: boolean;
}

export class Connection {
  readonly variables: VariableValues;
  readonly tables: VisibleTables;
  readonly userVariables = new Map<string, TypedValue>();
  transaction?: Transaction;
  /** From SET TRANSACTION with no scope. */
  nextTransaction: TransactionOptions = {};
  lastInsertId: number | bigint = 0;
  /** The report of its last SELECT or EXPLAIN. */
  lastPlan?: () => QueryPlan;
  rowCount = -1;
  /** BEGIN has opened the transaction, so autocommit does not end it. */
  private explicit = false;
  /** `undoNo` is absent from one that was set before the transaction had used a table. */
  private savepoints: { name: string; undoNo?: number }[] = [];
  private hasUsedTables = false;

  constructor(
    readonly instance: Instance,
    readonly name: string,
    readonly id: number,
  ) {
    this.tables = new VisibleTables(instance);
    this.variables = new VariableValues(instance, { connection: this, globals: instance.variables });
  }

  get autocommit(): boolean {
    return this.variables.read('autocommit') === 1;
  }

  /** Whether a transaction outlasts its statement. */
  get keepsTransaction(): boolean {
    return this.explicit || !this.autocommit;
  }

  get isolation(): IsolationLevel {
    const usual = String(this.variables.read('transaction_isolation')).replace('-', ' ') as IsolationLevel;
    return this.transaction?.isolation ?? this.nextTransaction.isolation ?? usual;
  }

  get readOnly(): boolean {
    const usual = this.variables.read('transaction_read_only') === 1;
    return this.transaction?.readOnly ?? this.nextTransaction.readOnly ?? usual;
  }

  /** The open transaction, or a new one, for work on tables. */
  join(): Transaction {
    this.hasUsedTables = true;
    return this.transaction ?? this.start({});
  }

  begin(options: TransactionOptions): void {
    this.commit();
    this.explicit = true;
    this.start(options);
  }

  commit(): void {
    const { transactions, metadataLocks } = this.instance;
    if (this.transaction) transactions.end(this.transaction);
    metadataLocks.releaseAll(this);
    this.transaction = undefined;
    this.explicit = this.hasUsedTables = false;
    this.savepoints = [];
  }

  rollback(): void {
    this.undoFrom(0, false);
    this.commit();
  }

  setSavepoint(name: string): void {
    if (!this.keepsTransaction) return;
    const others = this.savepoints.filter((other) => other.name !== name.toLowerCase());
    this.savepoints = [
      ...others,
      { name: name.toLowerCase(), undoNo: this.hasUsedTables ? this.transaction?.undoNo : undefined },
    ];
  }

  /** Locks stay, unless the transaction had done nothing by then: as on a server, it then starts afresh. */
  rollBackTo(name: string): void {
    const nth = this.savepointNamed(name);
    const { undoNo } = this.savepoints[nth];
    const { transaction } = this;
    this.savepoints.length = nth + 1;
    this.undoFrom(undoNo ?? 0, undoNo !== undefined);
    if (undoNo !== undefined || !transaction) return;
    this.instance.transactions.end(transaction);
    this.hasUsedTables = false;
    this.start(transaction);
  }

  releaseSavepoint(name: string): void {
    this.savepoints.length = this.savepointNamed(name);
  }

  /** Takes back the open transaction's changes from `undoNo` on. */
  undoFrom(undoNo: number, continues: boolean): void {
    const { transaction, instance } = this;
    if (transaction && transaction.undoNo > undoNo)
      finish(undoChanges(transaction, instance.tables.withId, { undoNo, continues }));
  }

  /** For IGNORE: a change to one row that would make a duplicate is taken back, and gives false. */
  *unlessDuplicate(change: Work<boolean>): Work<boolean> {
    const { undoNo } = this.join();
    try {
      return yield* change;
    } catch (error) {
      if (!(error instanceof DuplicateKey)) throw error;
      this.undoFrom(undoNo, true);
      return false;
    }
  }

  /** Runs one statement's work, so that it changes nothing if it fails. A deadlock takes the whole transaction with it. */
  *atomically<Result>(work: Work<Result>): Work<Result> {
    const undoNo = this.transaction?.undoNo ?? 0;
    let result: Result;
    try {
      result = yield* work;
    } catch (error) {
      const deadlocked = error instanceof SqlError && error.errno === DEADLOCK;
      if (deadlocked || !this.keepsTransaction) this.rollback();
      else this.undoFrom(undoNo, true);
      throw error;
    } finally {
      this.transaction?.endStatement();
    }
    if (!this.keepsTransaction) this.commit();
    return result;
  }

  private start({ isolation = this.isolation, readOnly = this.readOnly }: TransactionOptions): Transaction {
    this.nextTransaction = {};
    return (this.transaction = this.instance.transactions.begin(isolation, readOnly));
  }

  private savepointNamed(name: string): number {
    const nth = this.savepoints.findIndex((savepoint) => savepoint.name === name.toLowerCase());
    if (nth < 0) throw new SqlError(1305, `SAVEPOINT ${name} does not exist`);
    return nth;
  }
}
