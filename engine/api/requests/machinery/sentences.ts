/** Words for a mini-transaction, from its milestones or else from the redo records that it made. */
import type { MilestoneKind, ReplayPage } from '../../protocol';

interface Subject {
  /** "page 4 of t.PRIMARY". */
  where: string;
  file: string;
  page: number;
  other?: number;
}

/** The most telling first. */
export const MILESTONES: Record<MilestoneKind, { title: string; sentence(subject: Subject): string }> = {
  'change-buffered': {
    title: 'Buffered change',
    sentence: ({ page, file }) =>
      `Leaf ${page} of ${file} is not in the pool, so its change waits in the change buffer.`,
  },
  'root-raised': {
    title: 'Root raise',
    sentence: ({ where, other }) =>
      `The root, ${where}, is full: its records move down to new page ${other}, and the tree gains a level.`,
  },
  split: {
    title: 'Page split',
    sentence: ({ where, other }) =>
      `There is no room on ${where}, so it is split: new page ${other} becomes its sibling, with a pointer on the level above.`,
  },
  merged: {
    title: 'Page merge',
    sentence: ({ where, other }) => `Too little is left on ${where}, so it is merged into its sibling, page ${other}.`,
  },
  lifted: {
    title: 'Level removed',
    sentence: ({ where, other }) =>
      `The records of ${where}, now alone on its level, move up into page ${other}, and the tree loses a level.`,
  },
  discarded: { title: 'Page discarded', sentence: ({ where }) => `With its last record, ${where} leaves the tree.` },
  'changes-merged': {
    title: 'Change buffer merge',
    sentence: ({ where }) => `Now that ${where} has been read, the changes that waited for it are merged into it.`,
  },
  'extent-allocated': {
    title: 'New extent',
    sentence: ({ page, file }) => `A new extent, from page ${page} on, is taken from the free list of ${file}.`,
  },
  'group-split': {
    title: 'Directory group split',
    sentence: ({ where }) =>
      `A ninth record joins a directory group of ${where}, so the group splits into 4 and 5 under a new slot.`,
  },
  reorganised: {
    title: 'Page reorganised',
    sentence: ({ where }) => `The records of ${where} are packed together, which frees the room of its garbage.`,
  },
  'page-allocated': { title: 'Page allocated', sentence: ({ page, file }) => `Page ${page} of ${file} is allocated.` },
  'page-freed': { title: 'Page freed', sentence: ({ page, file }) => `Page ${page} of ${file} is freed.` },
};

/** By the end of a record type's name, or else by the page's type. The most telling first. */
const DEEDS: [sign: string, sentence: (where: string) => string][] = [
  ['UNDO_INSERT', (where) => `An undo record is written to ${where}, so that the next change can be taken back.`],
  ['UNDO_HDR_CREATE', (where) => `A new undo log for the transaction starts on ${where}.`],
  ['UNDO_HDR_REUSE', (where) => `The insert undo log on ${where} is reused for the transaction.`],
  ['REC_INSERT', (where) => `A record is inserted into ${where}.`],
  ['REC_UPDATE_IN_PLACE', (where) => `A record on ${where} is updated in place.`],
  ['DELETE_MARK', (where) => `The delete mark of a record on ${where} is changed. The record stays linked.`],
  ['REC_DELETE', (where) => `A record is removed from ${where}, and its room joins the garbage list.`],
  ['PAGE_CREATE', (where) => `An empty index page is set up on ${where}.`],
  ['BLOB', (where) => `A part of an off-page value is stored on ${where}.`],
  ['UNDO_LOG', (where) => `The undo log on ${where} is brought up to date, as at a commit, a rollback or a purge.`],
  ['TRX_SYS', (where) => `The counter of transaction ids is noted on ${where}.`],
  ['INDEX', (where) => `A field of ${where} is overwritten.`],
  ['SYS', (where) => `The header on ${where} is updated.`],
  ['IBUF_BITMAP', (where) => `The change buffer's bitmap on ${where} is updated.`],
  ['', (where) => `The bookkeeping on ${where} is updated.`],
];

export function whereIs({ page, file, index }: Pick<ReplayPage, 'page' | 'file' | 'index'>): string {
  return `page ${page} of ${!index ? file : index.table ? `${index.table}.${index.name}` : index.name}`;
}

/** The lower, the more the page's change says about its mini-transaction. */
export const rankOf = ({ records, type }: ReplayPage): number =>
  DEEDS.findIndex(([sign]) => type === sign || records.some((name) => name.endsWith(sign)));

export function deedOn(page: ReplayPage): string {
  const has = (sign: string): boolean => page.records.some((name) => name.endsWith(sign));
  if (has('REC_DELETE') && has('REC_INSERT'))
    return `A record on ${whereIs(page)} changes its size, so it is removed and inserted again.`;
  return DEEDS[rankOf(page)][1](whereIs(page));
}
