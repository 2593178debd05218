/** Runs the benchmarks that are named, or all of them: npm run bench -- [NAME…] */
import { obstacleTo } from '../support/availability';
import { editor } from './editor';
import { exportRows } from './export';
import type { Benchmark, Comparison } from './measurement';
import { open } from './open';
import { recover } from './recover';
import { redo } from './redo';
import { scaling } from './scaling';
import { sql } from './sql';
import { tracing } from './tracing';
import { checksums, verify } from './verify';

const benchmarks: Record<string, Benchmark> = {
  open,
  export: exportRows,
  verify,
  checksums,
  scaling,
  redo,
  recover,
  sql,
  tracing,
  editor,
};

function duration(seconds: number): string {
  return seconds < 1 ? `${(seconds * 1000).toFixed(0)} ms` : `${seconds.toFixed(2)} s`;
}

function reportLine({ job, ours, peer }: Comparison): string {
  const memory = ours.peakMegabytes ? `${ours.peakMegabytes.toFixed(0)} MB peak` : '';
  const ratio = peer ? `${(ours.seconds / peer.seconds).toFixed(2)} × ${peer.name} (${duration(peer.seconds)})` : '';
  return `${job.padEnd(28)}${duration(ours.seconds).padStart(9)}${memory.padStart(14)}   ${ratio}`;
}

async function main(names: string[]): Promise<void> {
  for (const name of names) {
    for (const comparison of await benchmarks[name]()) console.log(reportLine(comparison));
  }
}

const names = process.argv.slice(2);
const unknown = names.find((name) => !(name in benchmarks));
const obstacle = unknown ? `choose from ${Object.keys(benchmarks).join(', ')}` : obstacleTo('mysql');
if (obstacle) {
  console.error(`Cannot run ${unknown ?? 'the benchmarks'}: ${obstacle}.`);
  process.exit(2);
}
void main(names.length ? names : Object.keys(benchmarks));
