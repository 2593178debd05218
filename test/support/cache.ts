import { existsSync, mkdirSync, mkdtempSync, renameSync, rmSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { cacheDir } from './project';

/**
 * The cache folder `name`, which `fill` makes on first use.
 * It is filled elsewhere and then renamed, so that parallel test processes never see half of it.
 */
export function cached(name: string, fill: (dir: string) => void): string {
  const dir = join(cacheDir, name);
  if (existsSync(dir)) return dir;
  mkdirSync(dirname(dir), { recursive: true });
  const draft = mkdtempSync(`${dir}.draft-`);
  try {
    fill(draft);
    renameSync(draft, dir);
  } catch (error) {
    rmSync(draft, { recursive: true, force: true });
    const anotherProcessWon = existsSync(dir);
    if (!anotherProcessWon) throw error;
  }
  return dir;
}
