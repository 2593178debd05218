/** Node pointers: making one, and finding where one is or belongs. */
import { DamageError } from '../../bytes/errors';
import type { RecordImage } from '../../record/build';
import { InfoBit, infoBits } from '../../record/header';
import { keyOf } from '../../record/key';
import type { MiniTransaction } from '../mini-transaction';
import type { Node, Place } from './node';
import type { WritableTree } from './tree';

/** A pointer to `child` under the key of a record of its level. It inherits the record's marks, even a delete mark. */
export function pointerTo(child: Node, { bytes, origin }: RecordImage, moreMarks = 0): RecordImage {
  const { offsets, builder, layout } = child.tree;
  const values = keyOf(bytes, offsets.locate(bytes, origin, child.level === 0));
  return builder.build({ values, child: child.pageNo, infoBits: infoBits(bytes, origin, layout.compact) | moreMarks });
}

/** On `level`, the last record that is not above this one. */
export function placeOnLevel(
  tree: WritableTree,
  mtr: MiniTransaction,
  level: number,
  { bytes, origin }: RecordImage,
  ofLeaf: boolean,
): Place {
  // The key of a minimum record is stale. It stands for no key at all, which only another minimum is not above.
  const isMinimum = infoBits(bytes, origin, tree.layout.compact) & InfoBit.MINIMUM;
  const key = isMinimum ? [] : keyOf(bytes, tree.offsets.locate(bytes, origin, ofLeaf));
  return tree.placeOf(mtr, tree.descend(key, isMinimum ? 'below' : 'at-or-below', level));
}

/** The pointer to a page that is not the root and not empty. */
export function parentOf(child: Node): Place {
  const { tree, mtr, level, pageNo } = child;
  const place = placeOnLevel(tree, mtr, level + 1, child.image(child.first), level === 0);
  const { node, origin } = place;
  if (origin !== node.marks.infimum && node.locate(origin).child(node.bytes) === pageNo) return place;
  const message = `The keys of page ${pageNo} do not lead to it through page ${node.pageNo}.`;
  throw new DamageError(message, { page: node.pageNo, offset: origin, code: 'tree-page' });
}
