/** InnoDB's sorted build: pages are filled one after another, from the leaves up, and none is ever split. */
import { Direction, pageHeader } from '../../page/index/page-header';
import { heapRoom } from '../../page/operations';
import type { Entry, RecordImage } from '../../record/build';
import { InfoBit } from '../../record/header';
import type { MiniTransaction } from '../mini-transaction';
import { Cursor } from './cursor';
import { clearFreeBits } from './free-bits';
import { link, updateReserve } from './insert';
import type { Node, Place } from './node';
import { fitEntry } from './off-page';
import { pointerTo } from './pointers';
import type { WritableTree } from './tree';

/** Fills an empty tree that is not compressed. Until `finish` the root stays empty. */
export class BulkLoader {
  /** By level: the page that is being filled. */
  private readonly filling: number[] = [];

  /** `trxId` becomes the PAGE_MAX_TRX_ID of secondary leaves. */
  constructor(
    private readonly tree: WritableTree,
    private readonly trxId: number | bigint,
  ) {}

  /** Entries must come in key order. */
  add(whole: Entry): void {
    const { tree } = this;
    const { entry, overflows } = fitEntry(tree, whole);
    const { node, origin } = tree.storage.change((mtr) => this.append(mtr, 0, tree.builder.build(entry)));
    tree.writeOverflows(new Cursor(tree, node.frame, origin), overflows);
  }

  /** The one page of the top level is copied to the root, and freed. */
  finish(): void {
    const { tree, filling } = this;
    if (filling.length === 0) return;
    tree.generation++;
    tree.storage.change((mtr) => {
      for (let level = 0; level < filling.length - 1; level++) this.hangUp(tree.node(mtr, filling[level]));
      const top = tree.node(mtr, filling[filling.length - 1]);
      const root = tree.node(mtr, tree.rootPage);
      root.setLevel(top.level);
      root.copyBefore(top, top.marks.supremum);
      this.seal(top);
      this.seal(root);
      tree.freeNode(top);
    });
  }

  private append(mtr: MiniTransaction, level: number, record: RecordImage): Place {
    let node = level < this.filling.length ? this.tree.node(mtr, this.filling[level]) : this.open(mtr, level);
    const reserve = this.tree.layout.clustered && node.count >= 2 ? updateReserve(node) : 0;
    if (record.end - record.start + reserve > heapRoom(node.bytes)) {
      const full = node;
      link(full, (node = this.open(mtr, level)));
      this.hangUp(full);
    }
    return { node, origin: node.insert(pageHeader.lastInsert.read(node.bytes) || node.marks.infimum, record) };
  }

  private open(mtr: MiniTransaction, level: number): Node {
    this.tree.segment(mtr, level).allocator.reserve(1, 'normal');
    const node = this.tree.allocateNode(mtr, level, 0, 'up');
    node.raiseMaxTrxId(this.trxId);
    this.filling[level] = node.pageNo;
    return node;
  }

  /** Gives a finished page its pointer on the level above. */
  private hangUp(node: Node): void {
    const marks = node.level + 1 === this.filling.length ? InfoBit.MINIMUM : 0;
    this.seal(node);
    this.append(node.mtr, node.level + 1, pointerTo(node, node.image(node.first), marks));
  }

  private seal(node: Node): void {
    pageHeader.writeAll(node.mtr, node.bytes, { direction: Direction.RIGHT, directionCount: 0 });
    clearFreeBits(node);
  }
}
