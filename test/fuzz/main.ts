/**
 * npm run fuzz -- [SECONDS] [--seed FIRST] [--kind KIND]
 * Each case has a seed of its own: `npm run fuzz -- 0 --seed N` runs that one again.
 */
import { parseArgs } from 'node:util';
import { fuzz } from './fuzzer';
import { gatherSpecimens } from './specimens';

const options = { seed: { type: 'string' }, kind: { type: 'string' } } as const;
const { values, positionals } = parseArgs({ options, allowPositionals: true });
const seconds = Number(positionals[0] ?? 600);
const first = Number(values.seed ?? Math.floor(Math.random() * 1e9));

function* seeds(): Generator<number> {
  const end = Date.now() + seconds * 1000;
  for (let seed = first; seed === first || Date.now() < end; seed++) yield seed;
}

async function main(): Promise<void> {
  const specimens = (await gatherSpecimens()).filter(({ kind }) => kind === (values.kind ?? kind));
  if (!(seconds >= 0) || !Number.isInteger(first) || specimens.length === 0)
    throw new Error('Give the seconds and the seed as numbers, and a kind of which there are specimens.');
  console.log(`Fuzzing ${specimens.length} specimens for ${seconds} s, from seed ${first}.`);
  const { cases, requests, refused, peakBytes, failures } = await fuzz(specimens, seeds(), console.log);
  const counts = Object.entries(cases).map(([kind, count]) => `${count} ${kind}`);
  console.log(`Cases: ${counts.join(', ')}. ${requests} requests, ${refused} refused. Peak ${peakBytes >> 20} MiB.`);
  console.log(`Failures: ${failures.length}.`);
  process.exitCode = failures.length ? 1 : 0;
}

void main();
