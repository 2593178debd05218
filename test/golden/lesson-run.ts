/** Runs a shipped lesson as the editor does, and holds each step to its text. */
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { Engine, finish, type LessonStep, type ScriptPart, type StatementOutcome } from '../../engine/api';
import { call } from '../support/engine';
import { projectRoot } from '../support/project';
import { tempDir } from '../support/temp';
import type { Claim, Scene } from './scene';

const folder = join(projectRoot, 'media', 'lessons');

export const LESSONS = readdirSync(folder).map((file) => {
  const script = readFileSync(join(folder, file), 'utf8');
  const { setup, steps } = call('lesson', { file: { path: file }, script });
  steps[0].parts.unshift(...setup);
  return { id: file.replace(/^\d+-|\.sql$/g, ''), steps };
});

/** "Row 2" and "key 6" are names. */
export const ROW_NAME = /\b(?:row|key) (\d+)\b/gi;
const NUMBER = /(?<![\w.+])(?:0x[\dA-F]+|-?\d+(?:,\d{3})*(?:\.\d+)?)(?!\w)/g;

export const textOf = ({ title, paragraphs }: LessonStep) => [title, ...paragraphs].join('\n');

export function numbersIn(text: string): string[] {
  const stated = text.replace(ROW_NAME, '').replaceAll('MySQL 5.7', '');
  return (stated.match(NUMBER) ?? []).map((number) => number.replaceAll(',', ''));
}

export function expectClaim(step: LessonStep, claim: Claim, scene: Scene, where = ''): void {
  const asserted = expect.getState().assertionCalls;
  const measured = claim(scene).map(String);
  const checks = measured.length + expect.getState().assertionCalls - asserted;
  expect.soft(checks, `"${step.title}" has no claim`).toBeGreaterThan(0);
  expect.soft(measured.join(' '), `the numbers of "${step.title}"${where}`).toBe(numbersIn(textOf(step)).join(' '));
}

export class LessonRun {
  readonly engine = new Engine();
  readonly file = { path: tempDir('lesson') };

  constructor() {
    finish(this.engine.run('scratchOpen', { file: this.file }));
  }

  /** The editor asks for the state after each part, which must not disturb the buffer pool. */
  take(part: ScriptPart): StatementOutcome[] {
    const outcomes = this.outcomesOf(part);
    finish(this.engine.run('scratchState', { file: this.file }));
    return outcomes;
  }

  /** A crash is followed by recovery. */
  private outcomesOf(part: ScriptPart): StatementOutcome[] {
    const { engine, file } = this;
    if (part.kind === 'statement')
      return finish(engine.run('scratchExecute', { file, connection: part.connection, sql: part.sql, withPlan: true }));
    if (part.kind === 'purge') return finish(engine.run('scratchPurge', { file })).outcomes;
    if (part.kind === 'checkpoint') finish(engine.run('scratchCheckpoint', { file }));
    if (part.kind === 'crash')
      for (const method of ['scratchCrash', 'scratchOpen'] as const) finish(engine.run(method, { file }));
    return [];
  }
}
