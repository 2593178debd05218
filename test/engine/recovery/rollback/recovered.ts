import { join } from 'node:path';
import { finish } from '../../../../engine/bytes/job';
import { recover } from '../../../../engine/recovery/recover';
import { call } from '../../../support/engine';
import { tempDir } from '../../../support/temp';

export function recovered(directory: string) {
  return finish(recover(directory, join(tempDir('recovered'), 'out')));
}

/** What `verify` finds in any tablespace of a recovered copy. */
export function faultsIn({ out, files }: ReturnType<typeof recovered>): string[] {
  return files
    .filter((file) => /\.ibd$|^ibdata1$|^undo/.test(file))
    .flatMap((file) =>
      call('verify', { file: { path: join(out, file) } }).findings.map(
        ({ page, message }) => `${file} page ${page}: ${message}`,
      ),
    );
}
