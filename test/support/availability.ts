import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { findProgram } from './programs';
import { corpusDir } from './project';

export type Need = 'corpus' | 'mysql' | 'mariadb' | 'editor';

export function findChromium(): string | undefined {
  return process.env.INNODB_CHROMIUM ?? findProgram('chromium', 'chromium-browser', 'google-chrome');
}

const isLinuxX64 = process.platform === 'linux' && process.arch === 'x64';

function hasLibraries(...names: string[]): boolean {
  const folders = ['/usr/lib/x86_64-linux-gnu', '/usr/lib64', '/usr/lib'];
  return names.every((name) => folders.some((folder) => existsSync(join(folder, name))));
}

/** Why this machine cannot meet a need, or undefined if it can. */
export function obstacleTo(need: Need): string | undefined {
  switch (need) {
    case 'corpus':
      return existsSync(corpusDir) ? undefined : `there is no corpus at ${corpusDir}`;
    case 'mysql':
      if (!isLinuxX64) return 'the MySQL 5.7 binary runs only on x64 Linux';
      return hasLibraries('libaio.so.1', 'libnuma.so.1') ? undefined : 'MySQL 5.7 needs libaio1 and libnuma1';
    case 'mariadb':
      if (process.platform === 'win32') return 'the MariaDB tests need Unix sockets';
      return findProgram('mariadbd') ? undefined : 'mariadbd is not on the PATH';
    case 'editor':
      if (process.platform === 'win32') return 'code-server does not run on Windows';
      return findChromium() ? undefined : 'Chromium is not on the PATH, and INNODB_CHROMIUM does not name it';
  }
}
