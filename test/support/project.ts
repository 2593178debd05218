import { join, resolve } from 'node:path';

export const projectRoot = resolve(__dirname, '..', '..');

/** Downloads and unpacked files. Git ignores it, and deleting it only costs time. */
export const cacheDir = join(projectRoot, '.cache');

export const samplesDir = join(projectRoot, 'media', 'samples');

/** Real files with their servers' answers. They are kept outside the project, as some are GPL. */
export const corpusDir = resolve(projectRoot, '..', 'shared', 'corpus');
