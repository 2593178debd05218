import { spawn, spawnSync, type ChildProcess, type SpawnOptions, type SpawnSyncOptions } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdirSync, rmSync } from 'node:fs';
import { delimiter, join } from 'node:path';

/** Debian keeps servers in /usr/sbin, which is not on an ordinary user's PATH. */
export function findProgram(...names: string[]): string | undefined {
  const folders = [...(process.env.PATH ?? '').split(delimiter), '/usr/sbin'];
  const suffixes = process.platform === 'win32' ? ['.exe', '.cmd'] : [''];
  const files = names.flatMap((name) => suffixes.map((suffix) => name + suffix));
  return files.flatMap((file) => folders.map((folder) => join(folder, file))).find(existsSync);
}

/** Runs a program to its end and returns its output. A failure throws with all that it printed. */
export function run(program: string, args: string[], options: SpawnSyncOptions = {}): string {
  const result = spawnSync(program, args, { maxBuffer: 1 << 28, ...options, encoding: 'utf8' });
  if (result.status === 0) return result.stdout;
  throw new Error(`${program} ${args.join(' ')} failed:\n${result.error ?? result.stdout + result.stderr}`);
}

export function npm(args: string[], options: SpawnSyncOptions): string {
  return run('npm', args, { shell: process.platform === 'win32', ...options });
}

/** Unpacks an npm package into `dir` without running its scripts or making it a dependency. */
export function unpackNpmPackage(spec: string, dir: string): void {
  mkdirSync(dir, { recursive: true });
  const archive = npm(['pack', spec, '--silent'], { cwd: dir }).trim();
  run('tar', ['xzf', archive, '--strip-components=1', '--no-same-owner'], { cwd: dir });
  rmSync(join(dir, archive));
}

/** Starts a server that does not outlive this process. On Linux that holds even if this process is killed. */
export function startDaemon(program: string, args: string[], options: SpawnOptions): ChildProcess {
  const setpriv = findProgram('setpriv');
  const child = setpriv
    ? spawn(setpriv, ['--pdeathsig', 'KILL', program, ...args], options)
    : spawn(program, args, options);
  const kill = () => child.kill('SIGKILL');
  process.on('exit', kill);
  child.on('exit', () => process.off('exit', kill));
  return child;
}

export function hasEnded(child: ChildProcess): boolean {
  return child.exitCode !== null || child.signalCode !== null;
}

export async function endProcess(child: ChildProcess, signal: NodeJS.Signals): Promise<void> {
  if (hasEnded(child)) return;
  child.kill(signal);
  await once(child, 'exit');
}
