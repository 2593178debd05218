import fc from 'fast-check';
import { expect, it } from 'vitest';
import type { RedoGroup } from '../../../engine/api/protocol';
import { covers, emptyAt, grown, listed, type Side } from '../../../webview/redo/record-buffer';

const GROUPS = 100;
const SIZE = 100;

/** Each record takes one LSN, so an LSN is also a position in the whole list. */
const groups = Array.from({ length: GROUPS }, (_, nth) => ({
  lsn: String(nth * SIZE),
  end: String((nth + 1) * SIZE),
  records: Array.from({ length: SIZE }, (_, index) => ({ lsn: String(nth * SIZE + index) })),
})) as RedoGroup[];

function windowAt(edge: string, side: Side) {
  const at = Number(edge) / SIZE;
  const [from, to] = side === 'after' ? [at, at + 7] : [at - 7, at];
  return {
    groups: groups.slice(Math.max(0, from), to),
    exhausted: from <= 0 ? side === 'before' : to >= GROUPS && side === 'after',
    findings: [],
  };
}

it('holds a bounded stretch with no gap, and knows how far it has moved', () => {
  const walks = fc.array(fc.constantFrom<Side>('before', 'after'), { minLength: 20, maxLength: 40 });
  fc.assert(
    fc.property(fc.integer({ min: 1, max: GROUPS - 1 }), walks, (first, sides) => {
      let buffer = emptyAt(String(first * SIZE));
      for (const side of sides) {
        const edge = buffer.edges[side];
        if (edge === undefined) continue;
        buffer = grown(buffer, windowAt(edge, side), side);
        const lsns = listed(buffer).map(({ lsn }) => Number(lsn));
        const start = first * SIZE + buffer.shift;
        expect(lsns.every((lsn, position) => lsn === start + position)).toBe(true);
        expect(lsns.length).toBeLessThanOrEqual(2000);
        if (start > 0) expect(covers(buffer, String(start - 1))).toBe(false);
        if (start + lsns.length < GROUPS * SIZE) expect(buffer.edges.after).toBe(String(start + lsns.length));
      }
    }),
    { seed: 5, numRuns: 8 },
  );
});
