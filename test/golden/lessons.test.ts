import { expect, it, onTestFinished } from 'vitest';
import { finish } from '../../engine/api';
import { samplesDir } from '../support/project';
import { expectSound } from '../support/scratch';
import { CLAIMS } from './claims';
import { expectClaim, LessonRun, LESSONS, numbersIn, ROW_NAME, textOf } from './lesson-run';
import { Scene } from './scene';

it('has claims for each step of each lesson, and for nothing else', () => {
  const stepCounts = (lessons: [string, { steps: unknown[] }][]) =>
    lessons.map(([id, { steps }]) => [id, steps.length]);
  expect(stepCounts(Object.entries(CLAIMS))).toEqual(stepCounts(LESSONS.map((lesson) => [lesson.id, lesson])));
});

it('finds every number of a text but those in names', () => {
  const text = 'In MySQL 5.7, row 2 of ibdata1 has 16,330 bytes, -111, 0x04, 1.5 and 3, then 7.';
  expect(numbersIn(text)).toEqual(['16330', '-111', '0x04', '1.5', '3', '7']);
});

it.each(LESSONS)('$id is true to its text', ({ id, steps }) => {
  const run = new LessonRun();
  const { engine, file } = run;
  onTestFinished(() => engine.dispose());
  const notes = {};
  const named = new Set<string>();
  for (const [nth, step] of steps.entries()) {
    const outcomes = step.parts.flatMap((part) => run.take(part));
    // The one failure that a lesson sets out to show is a deadlock.
    expect(
      outcomes.filter((outcome) => 'error' in outcome && !textOf(step).includes(`error ${outcome.error}`)),
    ).toEqual([]);

    expect(step.shows, `what "${step.title}" shows`).not.toEqual([]);
    for (const route of step.shows) finish(engine.run('lessonPlace', { file, route, samples: samplesDir }));

    const source = [...step.shows, ...step.parts.map((part) => ('sql' in part ? part.sql : ''))].join(' ');
    for (const number of source.match(/\d+/g) ?? []) named.add(number);
    for (const [name, key] of textOf(step).matchAll(ROW_NAME)) expect(named.has(key), `${name} is unknown`).toBe(true);

    expectClaim(step, CLAIMS[id].steps[nth], new Scene(engine, file.path, outcomes, notes));
  }
  finish(engine.run('scratchClose', { file }));
  expectSound(file.path);
});
