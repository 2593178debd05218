import { cpSync, existsSync, rmSync, symlinkSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { cached } from '../cache';
import { npm, unpackNpmPackage } from '../programs';

/** The oldest VS Code that the extension supports: 1.100. */
const version = '4.100.3';

/**
 * The entry script of code-server, which is VS Code served to a browser, installed on first use.
 * Its own install scripts download from GitHub, so they are replaced by steps that need only npm and a compiler.
 */
export function installCodeServer(): string {
  const home = cached(`code-server-${version}`, (dir) => {
    console.error(`Installing code-server ${version}. This takes about a minute, once.`);
    const vscode = join(dir, 'lib', 'vscode');
    unpackNpmPackage(`code-server@${version}`, dir);
    installDependencies(dir, ['argon2']);
    installDependencies(vscode, ['@vscode/spdlog', 'native-watchdog']);
    symlinkSync('node_modules', join(vscode, 'node_modules.asar'));
    installRipgrep(join(vscode, 'node_modules', '@vscode', 'ripgrep'));
  });
  return join(home, 'out', 'node', 'entry.js');
}

function installDependencies(cwd: string, nativeModules: string[]): void {
  npm(['install', '--omit=dev', '--ignore-scripts', '--no-audit', '--no-fund'], { cwd });
  const env = { npm_config_nodedir: localNodeHeaders(), ...process.env, npm_config_build_from_source: 'true' };
  npm(['rebuild', ...nativeModules], { cwd, env });
}

/** Most Node installations carry their headers, which spares node-gyp a download. */
function localNodeHeaders(): string | undefined {
  const prefix = resolve(process.execPath, '..', '..');
  return existsSync(join(prefix, 'include', 'node', 'node.h')) ? prefix : undefined;
}

function installRipgrep(moduleDir: string): void {
  const download = join(moduleDir, 'download');
  unpackNpmPackage(`@vscode/ripgrep-${process.platform}-${process.arch}@1.18.0`, download);
  cpSync(join(download, 'bin'), join(moduleDir, 'bin'), { recursive: true });
  rmSync(download, { recursive: true });
}
