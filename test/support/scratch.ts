import { expect, onTestFinished } from 'vitest';
import { finish } from '../../engine/api';
import { Scratch, type Outcome, type ScratchOptions } from '../../engine/scratch';
import { call } from './engine';
import type { Row } from './rows';
import { tempDir } from './temp';

/** The whole directory must be sound: its tables, its dictionary, its undo and its log. */
export function expectSound(directory: string): void {
  expect(call('verifyDirectory', { file: { path: directory } }).findings).toEqual([]);
}

/** A scratch database with the calls that tests want. Statements run on the connection `default` unless one is named. */
export class TestScratch extends Scratch {
  constructor(
    readonly path = tempDir('scratch'),
    options?: ScratchOptions,
  ) {
    super(path, options);
  }

  /** The outcomes of the statement, and of those that it frees. */
  run(sql: string, connection = 'default'): Outcome[] {
    return finish(this.execute(connection, sql));
  }

  /** The statement must end without an error. */
  succeed(sql: string, connection = 'default'): Outcome {
    const outcome = this.run(sql, connection).findLast((each) => each.connection === connection)!;
    if ('error' in outcome || 'waiting' in outcome) throw new Error(`${sql.slice(0, 200)}: ${JSON.stringify(outcome)}`);
    return outcome;
  }

  rows(sql: string, connection?: string): Row[] {
    return (this.succeed(sql, connection) as { rows: Row[] }).rows;
  }

  purgeAll() {
    return finish(this.purge());
  }
}

/** Opens a scratch database for one test. When that ends it is shut down, and verified. */
export function openScratch(path?: string, options?: ScratchOptions): TestScratch {
  const scratch = new TestScratch(path, options);
  onTestFinished(() => {
    const crashed = !scratch.isOpen;
    scratch.shutDown();
    if (crashed) new Scratch(scratch.path).shutDown();
    expectSound(scratch.path);
  });
  return scratch;
}
