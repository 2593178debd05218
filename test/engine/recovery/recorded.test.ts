import { createHash } from 'node:crypto';
import * as fs from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, it } from 'vitest';
import { finish } from '../../../engine/api';
import { applyRedo } from '../../../engine/recovery/apply-redo';
import { findDataFiles, pathWithin } from '../../../engine/recovery/data-files';
import { recover } from '../../../engine/recovery/recover';
import type { RedoEvent } from '../../../engine/recovery/redo-run';
import { Tablespaces } from '../../../engine/recovery/tablespaces';
import { stampBlock } from '../../../engine/redo/layout';
import { openLog } from '../../../engine/redo/open';
import { runCli } from '../../support/cli';
import { expectedRows } from '../../support/corpus';
import {
  changeFile,
  copyOfDirectory,
  crashDir,
  differingPages,
  recordedCrashes,
  redoInto,
} from '../../support/crashes';
import { call, readRows } from '../../support/engine';
import { describeWith } from '../../support/requirements';
import { tempDir } from '../../support/temp';

const PAGE = 16384;
const LOG = '#innodb_redo/#ib_redo0';

const differences = (out: string, crash: string, table: string) =>
  differingPages(join(out, 'test', `${table}.ibd`), join(crashDir(crash), 'expected', `${table}.redo-only.ibd`));

function digest(directory: string): string {
  const hash = createHash('sha1');
  for (const entry of fs.readdirSync(directory, { recursive: true, withFileTypes: true })) {
    hash.update(entry.name).update(entry.isFile() ? fs.readFileSync(join(entry.parentPath, entry.name)) : '');
  }
  return hash.digest('hex');
}

describeWith(['corpus'], 'redo, on the crashes recorded from MySQL 8.0', () => {
  it.each(recordedCrashes())("gives the server's pages and rows for $dir", (entry) => {
    const directory = crashDir(entry.dir);
    const { out, redo, findings } = redoInto(directory);
    const { checkpointLsn, endLsn } = JSON.parse(fs.readFileSync(join(directory, 'log.json'), 'utf8'));
    expect({ findings, ...redo }).toMatchObject({ findings: [], checkpoint: checkpointLsn, end: endLsn });
    for (const { name } of entry.tables!) {
      expect(differences(out, entry.dir, name)).toEqual([]);
      const { rows } = readRows({ path: join(out, 'test', `${name}.ibd`) });
      expect(rows).toEqual(expectedRows(entry, `expected/${name}.redo-only.rows.jsonl`));
    }
  });

  it.each(['crash-compressed', 'crash-dynamic'])('gives the same in small batches for %s', (crash) => {
    expect(differences(redoInto(crashDir(crash), { batchRecords: 150 }).out, crash, 't')).toEqual([]);
  });

  it('works in place, can be cut off and run again, and tells an observer', () => {
    const directory = copyOfDirectory(crashDir('crash-dynamic'));
    const run = (steps: number) => {
      const events: RedoEvent[] = [];
      const [log, spaces] = [openLog(directory), new Tablespaces(directory, findDataFiles(directory))];
      const job = applyRedo(log, spaces, { observer: (event) => events.push(event) });
      for (let left = steps; left > 0 && !job.next().done;) left--;
      log.close();
      spaces.close();
      return events.map((event) => (event.kind === 'skipped' ? event.reason : event.kind));
    };
    expect([...new Set(run(12))]).toEqual(['checkpoint', 'scanned', 'grouped', 'page', 'applied']);
    expect(run(Infinity)).toEqual(expect.arrayContaining(['covered', 'applied']));
    expect(differences(directory, 'crash-dynamic', 't')).toEqual([]);
    expect(run(Infinity)).not.toContain('applied');
  });

  it('restores torn pages from a .dblwr file', () => {
    const crash = 'crash-fuzzy-checkpoint';
    const directory = copyOfDirectory(crashDir(crash));
    const table = fs.readFileSync(join(directory, 'test/t.ibd'));
    const copies = Buffer.concat([0, 1].map((n) => fs.readFileSync(join(directory, `#ib_16384_${n}.dblwr`))));
    const pageOf = (page: number) => table.subarray(page * PAGE, (page + 1) * PAGE);
    const copied = [...Array(table.length / PAGE).keys()].filter(
      (n) => pageOf(n).readUInt16BE(24) && copies.includes(pageOf(n)),
    );
    expect(copied.length).toBeGreaterThan(3);
    for (const page of copied) pageOf(page).fill(0x5a, PAGE / 2);
    fs.writeFileSync(join(directory, 'test/t.ibd'), table);
    const { out, redo, findings } = redoInto(directory);
    expect(findings).toEqual([]);
    expect(redo.restored.map(({ page }) => page)).toEqual(copied);
    expect(differences(out, crash, 't')).toEqual([]);
  });

  it('reports a torn page that has no copy, and recovers the others', () => {
    const directory = copyOfDirectory(crashDir('crash-dynamic'));
    for (const n of [0, 1]) fs.rmSync(join(directory, `#ib_16384_${n}.dblwr`));
    changeFile(join(directory, 'test/t.ibd'), (bytes) => bytes.fill(1, 4.5 * PAGE, 5 * PAGE));
    const { out, findings } = redoInto(directory);
    expect(findings).toMatchObject([{ file: 'test/t.ibd', page: 4, code: 'redo-page-damaged' }]);
    expect(differences(out, 'crash-dynamic', 't')).toEqual([4]);
  });

  it('lists a tablespace whose file is absent, which is no finding', () => {
    const directory = copyOfDirectory(crashDir('crash-new-table'));
    for (const file of ['test/older.ibd', 'expected']) fs.rmSync(join(directory, file), { recursive: true });
    const { spaceId } = call('info', { file: { path: join(crashDir('crash-new-table'), 'test/older.ibd') } });
    const { out, redo, findings } = redoInto(directory);
    expect(findings).toEqual([]);
    expect(redo.skipped).toContainEqual(expect.objectContaining({ space: spaceId, reason: 'absent' }));
    expect(differences(out, 'crash-new-table', 'newer')).toEqual([]);
  });

  it('never follows a name in the log out of the directory', () => {
    for (const name of ['../a.ibd', '/tmp/a.ibd', 'test/../../a.ibd', 'C:\\a.ibd', '..\\a.ibd', 'test/a.frm']) {
      expect(pathWithin(name)).toBeUndefined();
    }
    const directory = copyOfDirectory(crashDir('crash-new-table'));
    for (const file of ['test/newer.ibd', 'expected']) fs.rmSync(join(directory, file), { recursive: true });
    changeFile(join(directory, LOG), (bytes) => {
      for (let at; (at = bytes.indexOf('./test/newer.ibd')) >= 0;) {
        bytes.write('../est/newer.ibd', at);
        stampBlock(bytes, at - (at % 512));
      }
    });
    const { out, redo } = redoInto(directory);
    expect(redo.skipped).toContainEqual(expect.objectContaining({ name: '../est/newer.ibd' }));
    expect(fs.readdirSync(dirname(out))).toEqual(['out']);
  });

  it('stops at damage before the end of the log, and says so', () => {
    const directory = copyOfDirectory(crashDir('crash-dynamic'));
    changeFile(join(directory, LOG), (bytes) => (bytes[300 * 512 + 100] ^= 1));
    const { redo, findings } = redoInto(directory);
    expect(findings).toMatchObject([{ file: LOG, page: 300, code: 'redo-block-checksum' }]);
    expect(Number(redo.end)).toBeLessThanOrEqual(16105472 + 296 * 512 + 12);
  });

  it.each([
    ['crash-dynamic', 'crash-compressed'],
    ['crash-compressed', 'crash-dynamic'],
    ['crash-dynamic', 'crash-redundant'],
    ['crash-redundant', 'crash-dynamic'],
  ])('has a finding for the files of %s with the log of %s', (files, log) => {
    const directory = copyOfDirectory(crashDir(files));
    fs.copyFileSync(join(crashDir(log), LOG), join(directory, LOG));
    expect(
      redoInto(directory)
        .findings.map(({ message }) => message)
        .join(),
    ).toMatch(/another directory/);
  });

  it.each([0, 1, 2, 3])('refuses a ring without its file %i, and writes nothing', (number) => {
    const directory = copyOfDirectory(crashDir('crash-fuzzy-checkpoint'));
    fs.rmSync(join(directory, `#innodb_redo/#ib_redo${number}`));
    const parent = tempDir('out');
    expect(() => finish(recover(directory, join(parent, 'new')))).toThrow(/missing/);
    expect(fs.readdirSync(parent)).toEqual([]);
  });

  it('has no output until it is done, and leaves nothing if it is cancelled', () => {
    const parent = tempDir('out');
    const job = recover(crashDir('crash-dynamic'), join(parent, 'new'));
    while ((job.next().value as { phase: string }).phase !== 'Applying redo');
    expect(fs.readdirSync(parent)).toEqual([expect.stringMatching(/^new\.incomplete-/)]);
    job.return(undefined as never);
    expect(fs.readdirSync(parent)).toEqual([]);
  });

  it('as a command, leaves the source alone and refuses an output that is in use or within it', () => {
    const directory = copyOfDirectory(crashDir('crash-dynamic'));
    const before = digest(directory);
    const out = tempDir('out');
    const run = (to: string) => runCli(['recover', directory, '--out', to, '--redo-only']);
    expect(run(out)).toMatchObject({ status: 0, stdout: expect.stringContaining('to LSN 16353003') });
    expect(run(out)).toMatchObject({ status: 2, stderr: expect.stringContaining('exists already') });
    const link = join(tempDir('link'), 'source');
    fs.symlinkSync(directory, link);
    expect(run(join(link, 'new'))).toMatchObject({ status: 2, stderr: expect.stringContaining('lies within') });
    expect(digest(directory)).toBe(before);
  });
});
