/** Lessons: scripts whose comments explain them, a step at a time. */
import type { Field } from '../../bytes/field';
import type { FileRef } from './files';
import type { ScriptPart } from './scratch';

export interface LessonStep {
  title: string;
  /** Plain text. */
  paragraphs: string[];
  parts: ScriptPart[];
  /** What to bring up once the parts have run: each is a `route` for `lessonPlace`. */
  shows: string[];
}

export interface Lesson {
  title: string;
  /** The group that it is listed in. */
  chapter: string;
  summary: string;
  /** What runs before the first step, and needs no explaining. */
  setup: ScriptPart[];
  steps: LessonStep[];
}

export interface LessonFilePlace {
  kind: 'file';
  /** "t.ibd › page 3 › PAGE_N_RECS". */
  label: string;
  path: string;
  tab: string;
  page: number;
  offset?: number;
  /** Which of the fields at the offset is meant. */
  field?: Pick<Field, 'name' | 'length' | 'bit'>;
  /** Counts in the page's `layers`. */
  layer?: number;
  /** The connection whose read view judges the versions. */
  view?: string;
}

/** Some bytes of a file, or a tab of the scratch database's own panel. */
export type LessonPlace = LessonFilePlace | { kind: 'panel'; tab: string };

export interface LessonRequests {
  /** It needs no database. */
  lesson: { params: { file: FileRef; script: string }; result: Lesson };
  /** Follows a route through the scratch database as it is now. `samples` is the folder of the shipped files. */
  lessonPlace: { params: { file: FileRef; route: string; samples: string }; result: LessonPlace };
}
