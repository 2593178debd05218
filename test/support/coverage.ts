import { leaves, type Field } from '../../engine/bytes/field';

/** What is wrong with how the leaves cover `size` bytes: each bit must be in exactly one. Empty if nothing is. */
export function coverageFaults(fields: Field[], size: number): string[] {
  const spans = [...leaves(fields)]
    .map(({ name, offset, length, bit = 0, bits = length * 8 }) => ({ name, start: offset * 8 + bit, bits }))
    .filter(({ bits }) => bits > 0)
    .sort((a, b) => a.start - b.start);
  const faults: string[] = [];
  let at = 0;
  for (const { name, start, bits } of spans) {
    if (start !== at) faults.push(`${name} starts at byte ${start / 8}, but the field before it ends at ${at / 8}`);
    at = start + bits;
  }
  return at === size * 8 ? faults : [...faults, `the last field ends at ${at / 8} of ${size}`];
}

export function unknownRuns(fields: Field[]): string[] {
  return [...leaves(fields)]
    .filter(({ name }) => name === 'unknown')
    .map(({ offset, length }) => `${length} unknown bytes at ${offset}`);
}
