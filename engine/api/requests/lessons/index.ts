import type { Handlers } from '../../handler';
import type { LessonRequests } from '../../protocol';
import { parseLesson } from './parser';
import { placeOf } from './route';

export const lessonHandlers: Handlers<keyof LessonRequests> = {
  lesson: (_, { script }) => parseLesson(script),
  lessonPlace: ({ ask }, { file, route, samples }) => placeOf(ask, route, file.path, samples),
};
