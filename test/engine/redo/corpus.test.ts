import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import type { LogFinding } from '../../../engine/redo/log';
import { miniTransactions } from '../../../engine/redo/mini-transactions';
import { logPaths, openLog } from '../../../engine/redo/open';
import { describeRecord } from '../../../engine/redo/records/record';
import { corpusCases, unpack } from '../../support/corpus';
import { coverageFaults } from '../../support/coverage';
import { recordedCrashes } from '../../support/crashes';
import { call } from '../../support/engine';
import { describeWith } from '../../support/requirements';

const publicLogs = corpusCases('public').filter(({ kind }) => kind === 'redo');

function expectExactParse(path: string) {
  const log = openLog(path);
  const findings: LogFinding[] = [...log.findings];
  /** By block: where our mini-transactions start in it. */
  const starts = new Map<number, number[]>();
  const noteStart = (lsn: number) => {
    const block = lsn - (lsn % 512);
    starts.set(block, [...(starts.get(block) ?? []), lsn % 512]);
  };
  const described = new Map<string, number>();
  const spans: [number, number][] = [];
  for (const group of miniTransactions(log, log.start, (finding) => findings.push(finding))) {
    if (spans.at(-1)?.[1] !== group.lsn) spans.push([group.lsn, group.lsn]);
    noteStart(group.lsn);
    if (group.whole) noteStart((spans.at(-1)![1] = group.end));
    for (const record of group.records) {
      const seen = described.get(record.type.name) ?? 0;
      described.set(record.type.name, seen + 1);
      if (seen < 20) expect(coverageFaults(describeRecord(record, log.types), record.length)).toEqual([]);
    }
  }
  expect(findings).toEqual([]);
  const files = new Map(log.files.map((file) => [file, readFileSync(file.path)]));
  const disagreements: number[] = [];
  for (const run of log.runs) {
    for (let lsn = run.lsn; lsn < run.end; lsn += 512) {
      const stated = files.get(run.file)!.readUInt16BE(run.offset + lsn - run.lsn + 6);
      // Older servers may name a later start: 5.7 after a checkpoint marker, and early 8.0 after a restart.
      const ours = (starts.get(lsn) ?? [0]).slice(0, log.format < 4 ? undefined : 1);
      if (!ours.includes(stated)) disagreements.push(lsn);
    }
  }
  log.close();
  expect(disagreements).toEqual([]);
  expect(spans.length).toBeGreaterThan(0);
  return { log, spans };
}

describeWith(['corpus'], 'every log of the corpus', () => {
  it.each(publicLogs)("agrees with each block's first record group: $dir/$file", (entry) => {
    const { log } = expectExactParse(unpack(entry).file);
    expect(entry.features).toContain(`redo format ${log.format}`);
  });

  it.each(publicLogs.filter(({ file }) => file!.startsWith('ib_logfile1')))(
    'is one stretch as a ring: $dir',
    (entry) => {
      const { log, spans } = expectExactParse(unpack(entry).dir);
      expect(spans).toHaveLength(1);
      // These servers were shut down cleanly.
      expect(spans[0][1]).toBe(log.checkpoint!.lsn);
    },
  );

  it.each(recordedCrashes())('starts and ends where the server said: $dir', (entry) => {
    const { dir } = unpack(entry);
    const {
      checkpointLsn,
      firstMtrLsn = checkpointLsn,
      endLsn,
    } = JSON.parse(readFileSync(join(dir, 'log.json'), 'utf8'));
    expect(expectExactParse(dir).spans).toEqual([[expect.any(Number), Number(endLsn)]]);
    const overview = call('redoOverview', { file: { path: dir } });
    expect(overview).toMatchObject({ checkpoint: checkpointLsn, end: endLsn, findings: [], notices: [] });
    expect(overview.files.map(({ path }) => path)).toEqual(logPaths(dir));
    let next = firstMtrLsn;
    let breaks = 0;
    call('redoRecords', {
      file: { path: dir },
      each: ({ lsn, end }) => ((breaks += Number(lsn !== next)), (next = end)),
    });
    expect({ breaks, next }).toEqual({ breaks: 0, next: endLsn });
  });
});
