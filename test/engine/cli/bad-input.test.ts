import { spawnSync } from 'node:child_process';
import { readdirSync, readFileSync, truncateSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { describe, expect, it } from 'vitest';
import { cliPath, runCli } from '../../support/cli';
import { changePage, copyOfSample, sample } from '../../support/engine';
import { tempDir } from '../../support/temp';

function fileWith(contents: Buffer | string) {
  const path = join(tempDir(), 'x.ibd');
  writeFileSync(path, contents);
  return path;
}

const demo = readFileSync(sample('page_demo'));

describe('what cannot run gives one line and exit code 2', () => {
  it.each<[string, () => string[], RegExp]>([
    ['an empty file', () => ['info', fileWith('')], /is empty/],
    ['a file cut within page 0', () => ['info', fileWith(demo.subarray(0, 5000))], /cut short/],
    ['a text file', () => ['page', fileWith('hello\n'.repeat(20000)), '0'], /not an InnoDB file/],
    ['a file of zeros', () => ['info', fileWith(Buffer.alloc(65536))], /zeros/],
    ['a gzipped file', () => ['rows', fileWith(gzipSync(demo))], /gzip/],
    ['a missing file', () => ['info', join(tempDir(), 'none.ibd')], /no such file/],
    ['a directory', () => ['info', tempDir()], /directory/],
    ['a page beyond the end', () => ['page', sample('page_demo'), '99'], /0 to 5/],
    ['a page that is no number', () => ['page', sample('page_demo'), 'x'], /whole number/],
    ['no schema', () => ['rows', fileWith(demo)], /--schema/],
    ['a missing schema file', () => ['page', fileWith(demo), '3', '--schema', 'none.sql'], /none\.sql/],
    ['an unknown index', () => ['rows', sample('orders'), '--index', 'x'], /by_customer/],
    ['an unknown format', () => ['rows', sample('orders'), '--format', 'xml'], /jsonl/],
    ['an unknown command', () => ['rwos'], /rows/],
  ])('%s', (_, args, message) => {
    const { status, stdout, stderr } = runCli(args());
    expect({ status, stdout }).toEqual({ status: 2, stdout: '' });
    expect(stderr).toMatch(/^error: [^\n]+\n$/);
    expect(stderr).toMatch(message);
  });
});

it('reads what there is of a file that is cut short, with exit code 1', () => {
  const path = copyOfSample('orders', { as: 'ö rders #1' });
  truncateSync(path, 7 * 16384 + 100);
  const { status, stdout, stderr } = runCli(['rows', path, '--format', 'jsonl']);
  expect([status, JSON.parse(stdout.split('\n')[0])[0]]).toEqual([1, '1']);
  expect(stderr).toMatch(/cut short/);
});

it('overwrites a file only when asked, and its input never', () => {
  const path = copyOfSample('page_demo');
  const out = join(dirname(path), 'out.tsv');
  writeFileSync(out, 'mine');
  expect([runCli(['rows', path, '--out', out]).status, readFileSync(out, 'utf8')]).toEqual([2, 'mine']);
  expect(runCli(['rows', path, '--out', out, '--force']).status).toBe(0);
  expect(readFileSync(out, 'utf8')).toMatch(/^1\t100\taaaa\n2\t/);
  expect(runCli(['rows', path, '--out', path, '--force']).status).toBe(2);
  expect(readFileSync(path).equals(demo)).toBe(true);
  expect(readdirSync(dirname(path)).sort()).toEqual(['out.tsv', 'page_demo.ibd', 'page_demo.sql']);
});

it("spells out a value's control characters for people", () => {
  const path = copyOfSample('page_demo');
  changePage(path, 3, (page) => page.write('\x1b[2J', page.indexOf('aaaa')));
  for (const { stdout } of [runCli(['rows', path]), runCli(['page', path, '3'])]) {
    expect(stdout).toContain('\\u001b[2J');
    expect(stdout).not.toContain('\x1b');
  }
});

it('ends quietly when its reader has gone', () => {
  const script = `const child = require('node:child_process').spawn(process.execPath, process.argv.slice(1), { stdio: ['ignore', 'pipe', 'inherit'] });
    child.stdout.destroy(); child.on('exit', (code) => (process.exitCode = code));`;
  const { status, stderr } = spawnSync(process.execPath, ['-e', script, cliPath, 'rows', sample('orders')], {
    encoding: 'utf8',
  });
  expect({ status, stderr }).toEqual({ status: 0, stderr: '' });
});
