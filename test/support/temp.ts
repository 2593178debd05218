import { mkdtempSync, realpathSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

/**
 * The folder that holds all temporary folders of this run, removed when the process that made it ends.
 * Child processes inherit it, since vitest ends its workers without letting them clean up.
 */
export function tempRoot(): string {
  if (!process.env.INNODB_TEST_TEMP) {
    const root = realpathSync(mkdtempSync(join(tmpdir(), 'innodb-')));
    process.on('exit', () => rmSync(root, { recursive: true, force: true, maxRetries: 3 }));
    process.env.INNODB_TEST_TEMP = root;
  }
  return process.env.INNODB_TEST_TEMP;
}

/** A new empty folder, gone at the end of the run. */
export function tempDir(label = 'dir'): string {
  return mkdtempSync(join(tempRoot(), `${label}-`));
}
