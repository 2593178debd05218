import { addressText } from '../bytes/pointers';
import type { Segment } from '../space/segments';
import type { OpenFile } from './open-file';
import { indexInfo } from './requests/info';

/** "PRIMARY leaf"; with the table's name before it where the file has several. */
export function segmentName(file: OpenFile, { inode, id }: Segment): string {
  const names = file.memo('segment names', () => {
    const { roots, entries } = file.contents;
    const pairs = roots.flatMap((root): [string, string][] => {
      const { name, table } = indexInfo(file, root);
      const index = entries.length > 1 && table ? `${table} ${name}` : name;
      return [
        [addressText(root.leafSegment), `${index} leaf`],
        [addressText(root.topSegment), `${index} non-leaf`],
      ];
    });
    return new Map(pairs);
  });
  return names.get(addressText(inode)) ?? `Segment ${id}`;
}
