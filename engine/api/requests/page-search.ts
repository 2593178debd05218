/** The search within one page, told step by step. */
import { InputError } from '../../bytes/errors';
import { ignoreFindings } from '../../bytes/finding';
import { typeOfPage } from '../../page/frame';
import { IndexPage } from '../../page/index/index-page';
import { pageHeader } from '../../page/index/page-header';
import { searchPage, type Comparison } from '../../page/index/search';
import { holdsRecords } from '../../page/page-type';
import { keyLabel, keyOf, parseKey, unorderedField, type Key } from '../../record/key';
import type { BTree, Position } from '../../space/btree';
import { hasKey } from '../../space/cursor';
import type { Handler } from '../handler';
import type { OpenFile } from '../open-file';
import type { PageSearch, SearchStep } from '../protocol';
import { checkPageNumber } from './page';

/** An index page with the tree that decodes it. */
export function decodedPage(file: OpenFile, pageNo: number): { tree: BTree; page: IndexPage } {
  checkPageNumber(file.space, pageNo);
  const { bytes } = file.space.load(pageNo);
  if (!holdsRecords(typeOfPage(bytes, file.space.format)))
    throw new InputError('usage', `Page ${pageNo} holds no records. Go to an index page.`);
  const { tree, obstacle } = file.treeOf(pageHeader.indexId.read(bytes));
  if (!tree)
    throw (
      obstacle ?? new InputError('schema', `No index of the schema has page ${pageNo}. Choose the schema of its table.`)
    );
  return { tree, page: new IndexPage(bytes, pageNo) };
}

function labelAt(tree: BTree, { page, origin }: Position): string {
  if (origin === page.marks.infimum) return 'the infimum';
  return page.isMinimum(origin)
    ? 'the minimum record'
    : keyLabel(tree.layout, keyOf(page.bytes, page.locate(tree.offsets, origin)));
}

function verdict(tree: BTree, key: Key, landed: Position): Omit<PageSearch, 'steps'> & { text: string } {
  const { page, origin } = landed;
  const isUser = origin !== page.marks.infimum;
  const found = isUser && !page.isMinimum(origin) && hasKey(tree, key, landed);
  if (!page.leaf) {
    const child = tree.childOf(page, isUser ? origin : page.next(origin));
    return { found, child, text: `The search goes on in page ${child}, the child of ${labelAt(tree, landed)}.` };
  }
  if (!found) return { found, text: `The key is not on this page: it would follow ${labelAt(tree, landed)}.` };
  return {
    found,
    text: `Found ${labelAt(tree, landed)} at ${origin}${page.isDeleted(origin) ? ', delete-marked' : ''}.`,
  };
}

function stepOf(tree: BTree, page: IndexPage, { origin, slot, low, high, order }: Comparison): SearchStep {
  const relation = order < 0 ? 'comes after the key' : order > 0 ? 'comes before the key' : 'is the key';
  const label = labelAt(tree, { page, origin });
  if (slot === undefined)
    return { kind: 'walk', origin, low, high, text: `Next in the group is ${label}, which ${relation}.` };
  return {
    kind: 'probe',
    origin,
    slot,
    low,
    high,
    text: `Slot ${slot} holds ${label}, which ${relation}: ${order < 0 ? 'go left' : 'go right'}.`,
  };
}

function scanFor(tree: BTree, page: IndexPage, key: Key, column: string): PageSearch {
  const origin = page.records(ignoreFindings).find((candidate) => hasKey(tree, key, { page, origin: candidate }));
  const outcome = origin === undefined ? 'none has these bytes' : `the one at ${origin} has these bytes`;
  const text = `The order of ${column} is not known exactly, so every record was compared: ${outcome}.`;
  return {
    found: origin !== undefined,
    steps: [{ kind: 'end', origin: origin ?? page.marks.infimum, low: 0, high: page.slotCount - 1, text }],
  };
}

/** Also for the path through a tree. */
function searchSteps(tree: BTree, page: IndexPage, key: Key): PageSearch {
  const unordered = unorderedField(tree.layout, key.length);
  if (unordered) return scanFor(tree, page, key, unordered.name);
  const comparisons: Comparison[] = [];
  const origin = searchPage(page, tree, key, 'at-or-below', (step) => comparisons.push(step));
  // InnoDB looks at one record past a match; a whole key is unique, so that step tells a reader nothing.
  const match = key.length === tree.layout.keyFieldCount ? comparisons.findIndex(({ order }) => order === 0) : -1;
  const steps = comparisons.slice(0, match < 0 ? undefined : match + 1).map((step) => stepOf(tree, page, step));
  const { text, ...outcome } = verdict(tree, key, { page, origin });
  const { low = 0, high = page.slotCount - 1 } = steps.at(-1) ?? {};
  return { ...outcome, steps: [...steps, { kind: 'end', origin, low, high, text }] };
}

export const findInPage: Handler<'findInPage'> = ({ file }, params) => {
  const { tree, page } = decodedPage(file, params.page);
  return searchSteps(tree, page, parseKey(tree.layout, params.key));
};
