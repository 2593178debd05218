/**
 * The undo part of the tree view, for the rollback segments that lie in the file:
 *
 *   rsegs/rseg:6:0/log:6:301:86/logpage:6:301:86:302/…        history/commits:500/log:6:301:86/…
 *
 * A log's step holds its rollback segment's page, then its own page and offset.
 */
import { isUnreadable } from '../../bytes/errors';
import { findingFrom, ignoreFindings, type Report } from '../../bytes/finding';
import { counted, grouped, shortened } from '../../bytes/words';
import { rsegHeader } from '../../page/undo/rollback-segment';
import { historyLength, historyOf, mergedHistory, pagesOfLog, readLog, recordsOnPage, slotLogs } from '../../undo/logs';
import type { RecordPlace, UndoLog } from '../../undo/logs';
import { rollbackSegmentsOf, type RollbackSegment } from '../../undo/rollback-segments';
import type { OpenFile } from '../open-file';
import type { OutlineNode } from '../protocol';
import { undoOf } from '../undo-context';
import { kindOf } from './info';
import { summarise } from './undo-records';

/** A longer history is split into folders of this many logs. */
const RANGE = 500;

/** Findings become nodes after the sound ones. */
function withFaults(list: (report: Report) => OutlineNode[]): OutlineNode[] {
  const faults: OutlineNode[] = [];
  const nodes = list(({ page, offset, message }) => {
    const label = `Damage on page ${page}`;
    faults.push({
      id: `fault:${faults.length}`,
      kind: 'fault',
      label,
      tooltip: message,
      target: { page, offset },
      hasChildren: false,
    });
  });
  return [...nodes, ...faults];
}

function segmentsIn(file: OpenFile, report: Report): RollbackSegment[] {
  const { space } = file;
  return rollbackSegmentsOf(space, space.spaceId === 0 ? space : undoOf(file).files.system, report);
}

const historyIn = (segments: RollbackSegment[]): number =>
  segments.reduce((sum, segment) => sum + historyLength(segment), 0);

function logNode({ segment, page, offset, trxId, trxNo, state, slot }: UndoLog): OutlineNode {
  return {
    id: `log:${segment.page}:${page}:${offset}`,
    kind: 'list',
    label: `Transaction ${trxId}`,
    description: state === 'history' ? `trx_no ${trxNo}` : `${state} · slot ${slot}`,
    tooltip: `The undo log at page ${page}, byte ${offset}`,
    target: { page, offset },
    hasChildren: true,
  };
}

function recordNodes(file: OpenFile, places: RecordPlace[], report: Report): OutlineNode[] {
  return places.flatMap(({ page, offset, bytes }): OutlineNode[] => {
    try {
      const { undoNo, type, table, tableId, key = {} } = summarise({ page, offset, bytes }, undoOf(file).lookUp);
      const row = Object.entries(key).map(([name, value]) => `${name} = ${shortened(value ?? 'NULL', 24)}`);
      const description = [table ?? `table ${tableId}`, ...(row.length ? [row.join(', ')] : [])].join(' · ');
      const label = `${undoNo}: ${type.replace('TRX_UNDO_', '')}`;
      return [
        {
          id: `record:${page}:${offset}`,
          kind: 'page',
          label,
          description,
          target: { page, offset },
          hasChildren: false,
        },
      ];
    } catch (error) {
      report(findingFrom(error, { page, offset, code: 'undo-record' }));
      return [];
    }
  });
}

function logOf({ space }: OpenFile, [, segment, page, offset]: string[]): UndoLog {
  return readLog({ space, page: Number(segment) }, { page: Number(page), offset: Number(offset) }, 'history');
}

/** A stretch of a history list, or folders for a long one. */
function historyNodes(length: number, logs: Iterable<UndoLog>, start?: number): OutlineNode[] {
  if (start === undefined && length > RANGE) {
    return Array.from({ length: Math.ceil(length / RANGE) }, (_, nth) => {
      const label = `${grouped(nth * RANGE + 1)} to ${grouped(Math.min(length, (nth + 1) * RANGE))}`;
      return { id: `commits:${nth * RANGE}`, kind: 'folder', label, hasChildren: true };
    });
  }
  const nodes: OutlineNode[] = [];
  let nth = 0;
  for (const log of logs) if (nth++ >= (start ?? 0) && nodes.push(logNode(log)) === RANGE) break;
  return nodes;
}

function history(file: OpenFile, [, rseg]: string[], start?: number): OutlineNode[] {
  const { space } = file;
  const segments = rseg ? [{ space, page: Number(rseg) }] : segmentsIn(file, ignoreFindings);
  // A damaged length must not make millions of folders: a page has room for few log headers.
  const length = Math.min(historyIn(segments), (space.pageCount * space.format.pageSize) / 128);
  return withFaults((report) =>
    historyNodes(length, rseg ? historyOf(segments[0], report) : mergedHistory(segments, () => report), start),
  );
}

export const UNDO_LISTERS: Record<string, (file: OpenFile, ...path: string[][]) => OutlineNode[]> = {
  rsegs: (file) =>
    withFaults((report) =>
      segmentsIn(file, report).map((segment) => {
        const logs = slotLogs(segment, ignoreFindings);
        const active = logs.filter(({ state }) => state !== 'cached').length;
        const counts = { active, cached: logs.length - active, 'in history': historyLength(segment) };
        const parts = Object.entries(counts).flatMap(([what, count]) => (count ? [`${grouped(count)} ${what}`] : []));
        return {
          id: `rseg:${segment.page}`,
          kind: 'segment',
          label: `Rollback segment ${segment.id ?? `on page ${segment.page}`}`,
          description: parts.join(' · ') || 'empty',
          target: { page: segment.page, offset: rsegHeader.start },
          hasChildren: parts.length > 0,
        };
      }),
    ),
  rseg(file, [, page]) {
    const segment = { space: file.space, page: Number(page) };
    const length = historyLength(segment);
    const target = { page: segment.page, offset: rsegHeader.history.offset };
    const list: OutlineNode = {
      id: `history:${page}`,
      kind: 'list',
      label: 'History',
      description: counted(length, 'log'),
      target,
      hasChildren: true,
    };
    return withFaults((report) => [...slotLogs(segment, report).map(logNode), ...(length ? [list] : [])]);
  },
  history: (file, step) => history(file, step),
  commits: (file, [, start], parent) => history(file, parent, Number(start)),
  log: (file, step) =>
    withFaults((report) => {
      const log = logOf(file, step);
      const pages = [...pagesOfLog(log, report)];
      if (pages.length === 1) return recordNodes(file, recordsOnPage(log, log.page, report), report);
      return pages.map((page) => ({
        id: `logpage:${page}`,
        kind: 'folder',
        label: `Records on page ${page}`,
        target: { page },
        hasChildren: true,
      }));
    }),
  logpage: (file, [, page], parent) =>
    withFaults((report) => recordNodes(file, recordsOnPage(logOf(file, parent), Number(page), report), report)),
};

/** The file's own folders; none unless it holds rollback segments. */
export function undoFolders(file: OpenFile): OutlineNode[] {
  try {
    const segments = ['system', 'undo'].includes(kindOf(file.space)) ? segmentsIn(file, ignoreFindings) : [];
    if (segments.length === 0) return [];
    const length = historyIn(segments);
    return [
      {
        id: 'rsegs',
        kind: 'folder',
        label: 'Rollback segments',
        description: grouped(segments.length),
        hasChildren: true,
      },
      {
        id: 'history',
        kind: 'folder',
        label: 'History list',
        description: counted(length, 'log'),
        tooltip: 'The undo logs of committed transactions that wait for purge, in trx_no order',
        hasChildren: length > 0,
      },
    ];
  } catch (error) {
    if (isUnreadable(error)) return [];
    throw error;
  }
}
