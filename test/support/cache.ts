import { existsSync, mkdirSync, mkdtempSync, renameSync, rmSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { cacheDir } from './project';

/** A folder is filled under another name and then renamed, so that parallel processes never see half of it. */
function startDraft(dir: string) {
  mkdirSync(dirname(dir), { recursive: true });
  const path = mkdtempSync(`${dir}.draft-`);
  return {
    path,
    publish() {
      try {
        renameSync(path, dir);
      } catch (error) {
        const anotherProcessWon = existsSync(dir);
        if (!anotherProcessWon) throw error;
      }
    },
    discard: () => rmSync(path, { recursive: true, force: true }),
  };
}

/** The cache folder `name`, which `fill` makes on first use. */
export function cached(name: string, fill: (dir: string) => void): string {
  const dir = join(cacheDir, name);
  if (existsSync(dir)) return dir;
  const draft = startDraft(dir);
  try {
    fill(draft.path);
    draft.publish();
  } finally {
    draft.discard();
  }
  return dir;
}

export async function cachedAsync(name: string, fill: (dir: string) => Promise<void>): Promise<string> {
  const dir = join(cacheDir, name);
  if (existsSync(dir)) return dir;
  const draft = startDraft(dir);
  await fill(draft.path).then(draft.publish).finally(draft.discard);
  return dir;
}
