import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { InputError } from '../../../../engine/bytes/errors';
import { finish } from '../../../../engine/bytes/job';
import { findDataFiles } from '../../../../engine/recovery/data-files';
import { recover } from '../../../../engine/recovery/recover';
import { noRemarks } from '../../../../engine/recovery/report';
import { finishTransactions } from '../../../../engine/recovery/rollback/after-redo';
import { Tablespaces } from '../../../../engine/recovery/tablespaces';
import { corpusCase, unpack } from '../../../support/corpus';
import { changePage } from '../../../support/engine';
import { Random } from '../../../support/random';
import { describeWith } from '../../../support/requirements';
import { tempDir } from '../../../support/temp';
import { undoLines } from '../../undo/helpers';

/** A soak runs more: INNODB_ROUNDS=500. */
const ROUNDS = Number(process.env.INNODB_ROUNDS ?? 8);

describeWith(['corpus'], 'a rollback from damaged undo', () => {
  it('ends with findings or one clear error', () => {
    const [sound, dir] = ['sound', 'damaged'].map((name) => join(tempDir('rollback'), name));
    finish(recover(unpack(corpusCase('recorded', 'crash-off-page-json')).dir, sound, { redoOnly: true }));
    const open = undoLines(sound).lines.filter(({ state }) => state === 'active');
    const random = new Random(3);
    let noticed = 0;
    for (let round = 0; round < ROUNDS; round++) {
      cpSync(sound, dir, { recursive: true });
      const { path, page, offset } = random.pick(open);
      changePage(path.replace(sound, dir), page, (bytes) => {
        for (let nth = 0; nth < 2; nth++)
          bytes[offset + random.int(0, 60)] = random.pick([0, 1, 0xff, random.int(0, 255)]);
      });
      const [spaces, remarks] = [new Tablespaces(dir, findDataFiles(dir)), noRemarks()];
      try {
        finish(finishTransactions(spaces, remarks));
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        noticed++;
      } finally {
        spaces.close();
      }
      noticed += remarks.findingCount;
    }
    expect(noticed).toBeGreaterThan(0);
  }, 600_000);
});
