import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import type { UndoLine, VersionChain } from '../../../engine/api';
import { fileHeader } from '../../../engine/page/file-header';
import { PageType } from '../../../engine/page/page-type';
import { isRollbackSegmentPage } from '../../../engine/page/undo/rollback-segment';
import { openTablespace } from '../../../engine/space/open';
import { coverageFaults, unknownRuns } from '../../support/coverage';
import { call, withEngine } from '../../support/engine';

export const asWritten = ({ versions }: VersionChain) =>
  versions.map(({ trxId, deleted, cells }) => ({ trxId, deleted, row: cells.map(({ text }) => text) }));

export const undoFilesOf = (dir: string) =>
  readdirSync(dir)
    .filter((name) => /^(ibdata1|undo_?\d+)$/.test(name))
    .map((name) => join(dir, name));

export function undoLines(path: string) {
  const lines: UndoLine[] = [];
  return { ...call('undoRecords', { file: { path }, each: (line) => lines.push(line) }), lines };
}

/** The pages of the transaction system, without their copies in the doublewrite buffer. */
export function undoPagesOf(path: string): number[] {
  const space = openTablespace(path);
  const types: number[] = [PageType.UNDO_LOG, PageType.TRX_SYS, PageType.RSEG_ARRAY];
  const pages = Array.from({ length: space.pageCount }, (_, pageNo) => pageNo).filter((pageNo) => {
    const page = space.stored(pageNo);
    return (
      fileHeader.pageNo.read(page) === pageNo &&
      (types.includes(fileHeader.type.read(page)) || isRollbackSegmentPage(page))
    );
  });
  space.source.close();
  return pages;
}

/** What is wrong with the overlays of a file's undo pages: gaps, overlaps, unexplained bytes and findings. */
export function overlayFaults(path: string, pages = undoPagesOf(path)): string[] {
  return withEngine((run) =>
    pages.flatMap((page) => {
      const { layers, findings } = run('page', { file: { path }, page });
      const { fields, bytes } = layers.at(-1)!;
      const faults = [
        ...coverageFaults(fields, bytes.length),
        ...unknownRuns(fields),
        ...findings.map(({ message }) => message),
      ];
      return faults.map((fault) => `page ${page}: ${fault}`);
    }),
  );
}
