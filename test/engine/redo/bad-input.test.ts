import { copyFileSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import type { RedoRow } from '../../../engine/api';
import { InputError } from '../../../engine/bytes/errors';
import { stampBlock } from '../../../engine/redo/layout';
import { runCli } from '../../support/cli';
import { coverageFaults } from '../../support/coverage';
import { changeFile, copyOfDirectory, crashDir, redoInto } from '../../support/crashes';
import { call } from '../../support/engine';
import { Random } from '../../support/random';
import { describeWith } from '../../support/requirements';
import { startServer } from '../../support/servers';
import { tempDir } from '../../support/temp';

const LOG = '#innodb_redo/#ib_redo0';
/** Of crash-dynamic: the LSN of its file's first block of records, and the log's end. */
const START = 16105472;
const END = 16353003;
const offsetOf = (lsn: number) => 2048 + lsn - START;
const blockAt = (lsn: number) => offsetOf(lsn - (lsn % 512));

function changedLog(change: (bytes: Buffer) => unknown): string {
  const path = join(tempDir('log'), '#ib_redo0');
  copyFileSync(join(crashDir('crash-dynamic'), LOG), path);
  changeFile(path, change);
  return path;
}

function read(path: string) {
  const rows: RedoRow[] = [];
  return { rows, ...call('redoRecords', { file: { path }, all: true, each: (row) => rows.push(row) }) };
}

describeWith(['corpus'], 'a damaged log', () => {
  const sound = () => read(join(crashDir('crash-dynamic'), LOG)).rows;

  it.each([
    ['a torn last block', (bytes: Buffer) => bytes.fill(0xff, blockAt(END) + 100, blockAt(END) + 512)],
    ['an unfinished mini-transaction', (bytes: Buffer) => bytes.fill(0, blockAt(END - 3000))],
  ])('ends normally in %s', (_, change) => {
    const { rows, findings, end } = read(changedLog(change));
    expect(findings).toEqual([]);
    expect(Number(end)).toBeGreaterThan(END - 30_000);
    const all = sound();
    expect(rows).toEqual(all.slice(0, rows.length));
    expect(all[rows.length].mtr).toBe(end);
  });

  it.each([
    ['one flipped bit', (bytes: Buffer) => (bytes[200 * 512 + 77] ^= 4), 'redo-block-checksum'],
    ['64 KiB of zeros', (bytes: Buffer) => bytes.fill(0, 200 * 512, 328 * 512), 'redo-block-number'],
  ])('has one finding for %s before the end, and reads on', (_, change, code) => {
    const { rows, findings, end } = read(changedLog(change));
    expect({ findings, end }).toMatchObject({ findings: [{ code, page: 200 }], end: String(END) });
    const isWhole = new Set(sound().map((row) => JSON.stringify(row)));
    expect(rows.filter((row) => !isWhole.has(JSON.stringify(row)))).toEqual([]);
  });

  it("resumes after an unknown type at the next block's first record group", () => {
    const all = sound();
    const victim = Number(all.find(({ lsn, mtr }, i) => i > 1000 && lsn === mtr && Number(lsn) % 512 > 300)!.lsn);
    let resumption = victim - (victim % 512);
    const path = changedLog((bytes) => {
      bytes[offsetOf(victim)] = 120;
      stampBlock(bytes, blockAt(victim));
      do resumption += 512;
      while (bytes.readUInt16BE(offsetOf(resumption) + 6) === 0);
      resumption += bytes.readUInt16BE(offsetOf(resumption) + 6);
    });
    const { rows, findings } = read(path);
    expect(findings).toMatchObject([{ code: 'redo-unknown-type', lsn: String(victim) }]);
    expect(rows).toEqual(all.filter(({ lsn }) => Number(lsn) < victim || Number(lsn) >= resumption));
    expect(runCli(['redo', path, '--all', '--json'])).toMatchObject({ status: 1, stderr: /block \d+.*not known/ });
  });

  it("has a finding for a ring's file that is missing, or is another directory's", () => {
    const directory = copyOfDirectory(crashDir('crash-fuzzy-checkpoint'));
    const codes = () => call('redoTotals', { file: { path: directory } }).findings.map(({ code }) => code);
    rmSync(join(directory, '#innodb_redo/#ib_redo1'));
    expect(codes()).toEqual(['redo-gap']);
    copyFileSync(join(crashDir('crash-inserts'), '#innodb_redo/#ib_redo1'), join(directory, '#innodb_redo/#ib_redo1'));
    expect(codes()).toContain('redo-foreign-file');
  });

  const withFormat = (format: number) => (bytes: Buffer) => {
    bytes.writeUInt32BE(format);
    stampBlock(bytes);
  };
  const legacy = (bytes: Buffer) => bytes.fill(0, 0, 512).writeBigUInt64BE(BigInt(START), 4);
  const encrypted = (bytes: Buffer) => {
    bytes.write('lCC', 1024);
    for (let block = 2048; block < offsetOf(END); block += 512) bytes[block + 4] |= 0x80;
  };

  it.each([
    ['format 0', legacy],
    ['format 2', withFormat(2)],
    ['format 7', withFormat(7)],
    ['encrypted', encrypted],
  ])('is named as not supported if it is %s', (name, change) => {
    const path = changedLog(change);
    expect(() => read(path)).toThrow(new RegExp(`${name}.*not supported`));
    expect(call('info', { file: { path } }).kind).toBe('redo');
  });

  const firstSeed = Number(process.env.INNODB_SEED ?? 1);
  const rounds = Number(process.env.INNODB_ROUNDS ?? 12);

  it.each(['crash-compressed', 'crash-instant'])('gives only findings and clear errors when %s is mutated', (crash) => {
    const directory = copyOfDirectory(crashDir(crash));
    const file = { path: directory };
    const original = readFileSync(join(directory, LOG));
    const blocks = call('redoOverview', { file }).endPlace!.block;
    let noticed = 0;
    for (let seed = firstSeed; seed < firstSeed + rounds; seed++) {
      const random = new Random(seed);
      const bytes = Buffer.from(original);
      let block = 0;
      for (let left = random.pick([1, 5, 60]); left > 0; left--) {
        block = random.chance(0.03) ? random.int(0, 3) : random.int(4, blocks);
        const at = block * 512 + (random.chance(0.1) ? random.int(0, 15) : random.int(12, 507));
        bytes[at] = random.pick([0, 0xff, random.int(0, 255), bytes[at] ^ (1 << random.int(0, 7))]);
        // With its checksum right, the change reaches the parser and the pages.
        if (random.chance(0.97)) stampBlock(bytes, block * 512);
      }
      writeFileSync(join(directory, LOG), random.chance(0.1) ? bytes.subarray(0, random.int(0, blocks * 512)) : bytes);
      try {
        noticed += call('redoTotals', { file, all: true }).findingCount;
        call('redoWindow', { file, from: 'end', direction: 'backwards', count: 300 });
        const { fields } = call('redoBlock', { file, at: { file: join(directory, LOG), block } });
        expect(coverageFaults(fields, 512), `seed ${seed}`).toEqual([]);
        const { out, findingCount } = redoInto(directory);
        noticed += findingCount;
        rmSync(out, { recursive: true });
      } catch (error) {
        if (!(error instanceof InputError)) throw new Error(`Seed ${seed} failed.`, { cause: error });
      }
    }
    expect(noticed).toBeGreaterThan(0);
  });
});

describeWith(['mariadb'], "MariaDB's log", () => {
  it('is named as not supported', async () => {
    const server = await startServer('mariadb');
    await server.kill();
    const refusal = {
      status: 2,
      stdout: '',
      stderr: expect.stringMatching(/MariaDB's own format, which is not supported/),
    };
    expect(runCli(['redo', server.datadir])).toMatchObject(refusal);
    expect(runCli(['recover', server.datadir, '--out', tempDir('out')])).toMatchObject(refusal);
  });
});
