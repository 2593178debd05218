import { indexStatistics } from '../../analysis/statistics';
import { FindingList } from '../../bytes/finding';
import type { Handler } from '../handler';
import type { FileStatistics } from '../protocol';
import { indexInfo } from './info';

export const statistics: Handler<'statistics'> = function* ({ file }) {
  const { roots, segments, obstacle, findings } = file.contents;
  if (obstacle && (obstacle.kind === 'key' || file.ref.schema !== undefined)) throw obstacle;
  const list = new FindingList();
  [...file.space.fileFindings(), ...findings].forEach(list.report);
  const chosen = file.ref.table === undefined ? undefined : file.chosenEntries().flatMap((entry) => entry.bind().trees);
  const indexes: FileStatistics['indexes'] = [];
  const notes = new Set<string>();
  for (const root of roots.filter(
    ({ type, page }) => type !== 'SDI' && (!chosen || chosen.some(({ rootPage }) => rootPage === page)),
  )) {
    const { tree, obstacle: why } = file.treeOf(root.indexId);
    if (why && file.ref.schema !== undefined) throw why;
    if (why) notes.add(`Distinct keys are not counted. ${why.message}`);
    indexes.push({
      ...indexInfo(file, root),
      ...(yield* indexStatistics(file.space, segments, root, tree, list.report)),
    });
  }
  return { indexes, notes: [...notes], ...list.summary() };
};
