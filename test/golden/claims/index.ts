import type { LessonClaims } from '../scene';
import { memoryAndLog } from './memory-and-log';
import { queries } from './queries';
import { recordsAndPages } from './records-and-pages';
import { transactions } from './transactions';
import { treesAndFiles } from './trees-and-files';

/** By the lesson's file name, without its number. */
export const CLAIMS: Record<string, LessonClaims> = {
  ...recordsAndPages,
  ...treesAndFiles,
  ...transactions,
  ...memoryAndLog,
  ...queries,
};
