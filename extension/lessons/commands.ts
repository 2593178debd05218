import * as vscode from 'vscode';
import { answer, usageError, type Command, type Services } from '../commands/command';
import type { LessonSetup } from '../protocol/lesson';
import { SCRIPT_LANGUAGE } from '../scratch/scripts';
import type { ShippedLesson } from './catalog';
import type { Tutor } from './tutor';

async function askForLesson(tutor: Tutor): Promise<ShippedLesson> {
  const items = (await tutor.lessons()).flatMap(
    (lesson, nth, all): (vscode.QuickPickItem & { lesson?: ShippedLesson })[] => {
      const { id, title, chapter, summary } = lesson;
      const heading =
        chapter === all[nth - 1]?.chapter ? [] : [{ label: chapter, kind: vscode.QuickPickItemKind.Separator }];
      const description = tutor.finished.includes(id) ? '$(check) finished' : undefined;
      return [...heading, { label: title, description, detail: summary, lesson }];
    },
  );
  return (await answer(vscode.window.showQuickPick(items, { title: 'Start a lesson', matchOnDetail: true }))).lesson!;
}

async function lessonNamed(tutor: Tutor, name: string): Promise<ShippedLesson> {
  const all = await tutor.lessons();
  const lesson = all.find(({ id, title }) => [id, title].includes(name));
  if (lesson) return lesson;
  throw usageError(`There is no lesson "${name}". Choose from: ${all.map(({ id }) => id).join(', ')}.`);
}

/** `step` counts from 0. */
async function open({ tutor }: Services, lesson: ShippedLesson, step: number): Promise<LessonSetup> {
  if (!lesson.steps[step]) throw usageError(`This lesson has steps 1 to ${lesson.steps.length}.`);
  if (tutor.wouldInterrupt) {
    const message = 'A lesson has a database of its own. Yours will be closed, and its open transactions rolled back.';
    await answer(vscode.window.showWarningMessage(message, { modal: true }, 'Start Lesson'));
  }
  return tutor.goTo(lesson, step);
}

function currentOf({ tutor }: Services): NonNullable<Tutor['current']> {
  if (tutor.current) return tutor.current;
  throw usageError('No lesson is open. Run "InnoDB: Start Lesson" first.');
}

const startLesson: Command<{ lesson?: string; step?: number }> = async (services, { lesson, step = 1 }) => {
  const { tutor } = services;
  return open(services, await (lesson === undefined ? askForLesson(tutor) : lessonNamed(tutor, lesson)), step - 1);
};

/** Past either end of the lesson, nothing happens. */
const moving =
  (target: (step: number, args: { step?: number }) => number): Command<{ step?: number }> =>
  async (services, args) => {
    const { lesson, setup } = currentOf(services);
    const step = target(setup.step, args);
    return lesson.steps[step] ? open(services, lesson, step) : setup;
  };

const showLessonPlace: Command<{ place?: number }> = ({ tutor }, { place = 0 }) => tutor.showPlace(place);

/** A copy, which may be changed and run like any script. */
const openLessonScript: Command = async (services) => {
  const shipped = await vscode.workspace.fs.readFile(vscode.Uri.file(currentOf(services).lesson.path));
  const copy = await vscode.workspace.openTextDocument({
    language: SCRIPT_LANGUAGE,
    content: new TextDecoder().decode(shipped),
  });
  await vscode.window.showTextDocument(copy, vscode.ViewColumn.Two);
};

export const LESSON_COMMANDS: Record<string, Command<never>> = {
  'innodb.startLesson': startLesson,
  'innodb.nextLessonStep': moving((step) => step + 1),
  'innodb.previousLessonStep': moving((step) => step - 1),
  'innodb.restartLesson': moving((_, { step = 1 }) => step - 1),
  'innodb.showLessonPlace': showLessonPlace,
  'innodb.openLessonScript': openLessonScript,
};
