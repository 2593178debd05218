import { readdir, readFile } from 'node:fs/promises';
import { join } from 'node:path';
import type { Lesson } from '../../engine/api/protocol';
import type { EngineClient } from '../worker/engine-client';

export interface ShippedLesson extends Lesson {
  /** The file's name without its number: `row-formats`. */
  id: string;
  path: string;
}

/** In the order of their file names. */
export async function readLessons(engine: EngineClient, folder: string): Promise<ShippedLesson[]> {
  const names = (await readdir(folder)).filter((name) => name.endsWith('.sql')).sort();
  return Promise.all(
    names.map(async (name) => {
      const path = join(folder, name);
      const lesson = await engine.request('lesson', { file: { path }, script: await readFile(path, 'utf8') });
      return { ...lesson, path, id: name.replace(/^\d+-|\.sql$/g, '') };
    }),
  );
}
