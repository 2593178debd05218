import { execFileSync, execSync } from 'node:child_process';
import { cpSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { beforeAll, describe, expect, it } from 'vitest';
import { sample } from '../support/engine';
import { projectRoot } from '../support/project';
import { tempDir } from '../support/temp';

/** Through a shell, because npm is a script on Windows. */
const shell = (command: string, cwd: string) =>
  execSync(command, { cwd, encoding: 'utf8', stdio: ['ignore', 'pipe', 'pipe'] });

/** The working tree as a repository of its own, so that packing it leaves this checkout's build alone. */
function copyOfProject(): string {
  const copy = tempDir('project');
  const files = shell('git ls-files -z --cached --others --exclude-standard', projectRoot).split('\0');
  const deleted = shell('git ls-files -z --deleted', projectRoot).split('\0');
  for (const file of files.filter((name) => !deleted.includes(name))) cpSync(join(projectRoot, file), join(copy, file));
  shell('git init -q && git add -A && git -c user.name=test -c user.email=test@example.invalid commit -qm test', copy);
  return copy;
}

const SOURCES = {
  'npm pack'(copy: string) {
    symlinkSync(join(projectRoot, 'node_modules'), join(copy, 'node_modules'), 'junction');
    return join(copy, shell('npm pack --silent', copy).trim().split('\n').at(-1)!);
  },
  'a git URL': (copy: string) => `git+${pathToFileURL(copy)}`,
};

describe.each(Object.entries(SOURCES))('installed from %s', (_, source) => {
  let home: string;
  const node = (...args: string[]) => execFileSync(process.execPath, args, { cwd: home, encoding: 'utf8' });

  beforeAll(() => {
    home = tempDir('user');
    writeFileSync(join(home, 'package.json'), '{}');
    shell(`npm install --prefer-offline --no-audit --no-fund "${source(copyOfProject())}"`, home);
  });

  it('the command reads a table', () => {
    const command = join('node_modules', '.bin', 'innodb-explorer');
    expect(shell(`${command} rows "${sample('page_demo')}" --format tsv`, home)).toMatch(
      /^1\t100\taaaa\n2\t200\tbbbb\n/,
    );
  });

  it("the manual's example runs", () => {
    const [, example] = /```js\n(.*?)```/s.exec(readFileSync(join(projectRoot, 'docs', 'api.md'), 'utf8'))!;
    writeFileSync(join(home, 'example.js'), example);
    expect(node('example.js', sample('page_demo'))).toBe('tablespace of 6 pages\n1 | 100 | aaaa\n2 | 200 | bbbb\n');
  });

  it('the API has types', () => {
    const lines = [
      "import { Engine, finish } from 'innodb-explorer';",
      "export const pages: string = finish(new Engine().run('info', { file: { path: '' } })).pages;",
    ];
    writeFileSync(join(home, 'typed.ts'), lines.join('\n'));
    const tsc = join(projectRoot, 'node_modules', 'typescript', 'bin', 'tsc');
    const check = () => node(tsc, '--noEmit', '--strict', '--skipLibCheck', '--module', 'node16', 'typed.ts');
    expect(check).toThrow(
      expect.objectContaining({
        stdout: expect.stringMatching(/^typed.ts\(2,14\).*'number' is not assignable to type 'string'.\s*$/),
      }),
    );
  });
});
