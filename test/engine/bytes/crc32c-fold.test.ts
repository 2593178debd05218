import { buf as tableCrc } from 'crc-32/crc32c';
import fc from 'fast-check';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import loadWabt from 'wabt';
import { FOLDED_LENGTH, foldingCrc } from '../../../engine/bytes/crc32c-fold';
import { projectRoot } from '../../support/project';

it('folding gives the plain CRC-32C, for any length and alignment', async () => {
  const source = readFileSync(join(projectRoot, 'engine', 'bytes', 'crc32c-fold.wat'), 'utf8');
  const crc = foldingCrc(new Uint8Array((await loadWabt()).parseWat('', source).toBinary({}).buffer));
  const length = fc.integer({ min: FOLDED_LENGTH.least, max: FOLDED_LENGTH.most });
  const property = fc.property(
    fc.uint8Array({ minLength: 1, maxLength: 301, size: 'max' }),
    fc.nat(40),
    length,
    (pattern, start, count) => {
      const bytes = Buffer.alloc(start + count + 3, pattern);
      expect(crc(bytes, start, start + count)).toBe(tableCrc(bytes.subarray(start, start + count)) >>> 0);
    },
  );
  fc.assert(property, { seed: 1, numRuns: 300 });
});
