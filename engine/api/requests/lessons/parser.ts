/**
 * Reads a lesson out of a script's comment lines:
 *
 *     -- @lesson Chapter: Title      the lines below it are the summary, and any SQL is the setup
 *     -- @step Title                 the lines below it are the explanation; an empty one parts paragraphs
 *     -- @show ROUTE                 see route.ts
 */
import { InputError } from '../../../bytes/errors';
import { scriptParts } from '../../../scratch';
import { scriptSteps, type CommentLine } from '../../../sql/script-steps';
import type { Lesson, LessonStep } from '../../protocol';

const STEERING = ['connection', 'purge', 'checkpoint', 'crash'];

interface Section {
  heading: CommentLine;
  title: string;
  lines: string[];
  shows: string[];
}

const refusal = (line: number, message: string): InputError =>
  new InputError('usage', `Line ${line} of the lesson: ${message}`);

/** The first is that of `@lesson`, and the rest are steps. */
function sectionsOf(script: string): Section[] {
  const sections: Section[] = [];
  for (const comment of [...scriptSteps(script)].flatMap(({ comments }) => comments)) {
    const [, directive, rest = ''] = /^@(\w+)(?:\s+(.*))?$/.exec(comment.text) ?? [];
    const section = sections.at(-1);
    if (directive === (section ? 'step' : 'lesson') && rest)
      sections.push({ heading: comment, title: rest, lines: [], shows: [] });
    else if (!section) break;
    else if (!directive) section.lines.push(comment.text);
    else if (directive === 'show' && rest && sections.length > 1) section.shows.push(rest);
    else if (!STEERING.includes(directive))
      throw refusal(
        comment.line,
        `"${comment.text}" cannot be followed. Write "@step TITLE", and "@show ROUTE" in a step.`,
      );
  }
  return sections;
}

const paragraphsOf = ({ lines }: Section): string[] =>
  lines
    .join('\n')
    .split(/\n{2,}/)
    .map((paragraph) => paragraph.trim().replaceAll('\n', ' '))
    .filter(Boolean);

export function parseLesson(text: string): Lesson {
  const script = text.replace(/^\ufeff/, ' ');
  const [head, ...sections] = sectionsOf(script);
  if (sections.length === 0)
    throw new InputError(
      'usage',
      'This script is no lesson. Open it with "-- @lesson TITLE", and add a "-- @step TITLE".',
    );
  const parts = scriptParts(script, { strict: true });
  const steps = sections.map((section, nth): LessonStep => {
    const [from, to] = [section.heading.start, sections[nth + 1]?.heading.start ?? Infinity];
    const own = parts.filter(({ start }) => start > from && start < to);
    return { title: section.title, paragraphs: paragraphsOf(section), parts: own, shows: section.shows };
  });
  const [, chapter = '', title] = /^(?:([^:]+):\s*)?(.*)$/.exec(head.title)!;
  const setup = parts.filter(({ start }) => start < sections[0].heading.start);
  return { title, chapter, summary: paragraphsOf(head).join(' '), setup, steps };
}
