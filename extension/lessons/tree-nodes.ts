import * as vscode from 'vscode';
import type { TreeNode } from '../tree/tree-node';
import type { ShippedLesson } from './catalog';
import type { Tutor } from './tutor';

const { Collapsed, Expanded } = vscode.TreeItemCollapsibleState;

function lessonNode(parent: TreeNode, { id, title, summary }: ShippedLesson, isFinished: boolean): TreeNode {
  return {
    parent,
    item: {
      id: `${parent.item.id} ${id}`,
      label: title,
      description: isFinished ? 'finished' : undefined,
      tooltip: summary,
      iconPath: new vscode.ThemeIcon(isFinished ? 'pass' : 'play-circle'),
      command: { command: 'innodb.startLesson', title: 'Start Lesson', arguments: [{ lesson: id }] },
    },
  };
}

function chapterNode(
  parent: TreeNode,
  label: string,
  lessons: ShippedLesson[],
  finished: string[],
  isFirst: boolean,
): TreeNode {
  const isFinished = ({ id }: ShippedLesson): boolean => finished.includes(id);
  const description = `${lessons.filter(isFinished).length} of ${lessons.length}`;
  const node: TreeNode = {
    parent,
    item: { id: `${parent.item.id} ${label}`, label, description, collapsibleState: isFirst ? Expanded : Collapsed },
    children: async () => lessons.map((lesson) => lessonNode(node, lesson, isFinished(lesson))),
  };
  return node;
}

/** The lessons by chapter: laid open while the tree has nothing else to show. */
export function lessonsNode(tutor: Tutor, alone: boolean): TreeNode {
  const node: TreeNode = {
    item: {
      // The editor remembers by id whether a row is open.
      id: alone ? 'lessons alone' : 'lessons',
      label: 'Lessons',
      iconPath: new vscode.ThemeIcon('mortar-board'),
      collapsibleState: alone ? Expanded : Collapsed,
    },
    async children() {
      const all = await tutor.lessons();
      return [...new Set(all.map(({ chapter }) => chapter))].map((label, nth) =>
        chapterNode(
          node,
          label,
          all.filter(({ chapter }) => chapter === label),
          tutor.finished,
          nth === 0,
        ),
      );
    },
  };
  return node;
}
