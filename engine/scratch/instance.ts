/** All that the connections of one open scratch database share. */
import { finish } from '../bytes/job';
import { Database, type DatabaseOptions } from './database';
import { MetadataLocks } from './locks/metadata-locks';
import { rollBackSurvivors, type Survivor } from './rows/survivors';
import { VariableValues } from './statements/variable-values';
import { Tables } from './tables';
import { TransactionSystem } from './transactions/transaction-system';

export class Instance {
  readonly database: Database;
  readonly tables: Tables;
  readonly transactions: TransactionSystem;
  readonly metadataLocks = new MetadataLocks();
  readonly variables: VariableValues = new VariableValues(this);
  /** The transactions that a crash had left open, and that were rolled back on opening. */
  readonly rolledBack: Survivor[];
  /** Milliseconds. Only SLEEP moves it, so that a script runs the same every time. */
  clock = 0;

  constructor(path: string, options: DatabaseOptions = {}) {
    const database = (this.database = Database.open(path, { now: () => this.clock, ...options }));
    try {
      this.tables = new Tables(database);
      this.transactions = new TransactionSystem(database.storage, database.system, () => database.commit());
      this.rolledBack = finish(rollBackSurvivors(this.transactions, this.tables.withId));
    } catch (error) {
      database.crash();
      throw error;
    }
  }
}
