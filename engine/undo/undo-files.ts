/** The undo of a data directory at rest: its system tablespace and its undo tablespaces, read-only. */
import { dirname, resolve } from 'node:path';
import { InputError, isUnreadable, unlessDamaged } from '../bytes/errors';
import { ignoreFindings, type Report } from '../bytes/finding';
import { FIL_NULL, type Address } from '../bytes/pointers';
import { DataDirectory, dataDirectoryOf } from '../dictionary/data-directory';
import { temporaryDefinitions } from '../dictionary/temporary-tables';
import { undoLogHeader, undoPageHeader } from '../page/undo/headers';
import { logsOnPage } from '../page/undo/undo-page';
import { isPageInUse } from '../space/extents';
import { openTablespace } from '../space/open';
import type { Tablespace } from '../space/tablespace';
import type { Provenance, UndoSource } from './chain';
import { mergedHistory, undoPage, unfinishedState } from './logs';
import { rollbackSegmentsOf, systemSlots, undoSpaceNumber } from './rollback-segments';
import type { RollbackSegment, RsegSlot, UndoSpace } from './rollback-segments';

function undoFilesIn(directory: string): string[] {
  const found = new DataDirectory(directory);
  // At rest, a temporary tablespace holds only what happened to be written before its database stopped.
  const running = found.ofKind('temporary').filter(({ path }) => temporaryDefinitions(path));
  return [...found.ofKind('system').slice(0, 1), ...found.ofKind('undo'), ...running].map(({ path }) => path);
}

/** The folder with the undo that goes with a file: its own, or the one above. */
export function undoDirectoryOf(path: string): string {
  return dataDirectoryOf(path) ?? dirname(resolve(path));
}

export class UndoFiles implements UndoSource {
  readonly paths = new Map<UndoSpace, string>();
  /** Why a file that is named like one of ours could not be opened. */
  readonly obstacles: InputError[] = [];
  readonly system?: Tablespace;
  private readonly spaces: Tablespace[] = [];
  private slots?: RsegSlot[];
  private oldest?: number;
  /** For a later page of an undo segment, its first. */
  private readonly firstPages = new Map<string, number>();

  constructor(
    readonly directory: string,
    keyring?: string,
  ) {
    for (const path of undoFilesIn(directory)) {
      try {
        const space = openTablespace(path, keyring);
        this.spaces.push(space);
        this.paths.set(space, path);
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        this.obstacles.push(error);
      }
    }
    this.system = this.spaceWithId(0);
  }

  close(): void {
    for (const { source } of this.spaces) source.close();
  }

  spaceWithId(id: number): Tablespace | undefined {
    return this.spaces.find(({ spaceId }) => spaceId === id);
  }

  spaceOf(segment: number): Tablespace {
    const numbered = this.system?.format.hasSdi || this.spaces.some(({ spaceId }) => undoSpaceNumber(spaceId));
    if (segment > 0 && numbered) {
      const space = this.spaces.find(({ spaceId }) => undoSpaceNumber(spaceId) === segment);
      return (
        space ?? this.missing(`Undo tablespace ${segment} (${segment > 2 ? 'an .ibu file' : `undo_00${segment}`})`)
      );
    }
    if (!this.system) return this.missing(this.spaces.length ? 'ibdata1' : 'The undo (ibdata1 and any undo files)');
    const slot = (this.slots ??= systemSlots(this.system)).find(({ id }) => id === segment);
    if (!slot) return this.spaces.find(({ format }) => format.temporary) ?? this.missing(`Rollback segment ${segment}`);
    return this.spaceWithId(slot.spaceId) ?? this.missing(`Undo tablespace ${slot.spaceId}`);
  }

  private missing(what: string): never {
    const remedy = this.obstacles[0]?.message ?? 'Put it there, or name its folder with --datadir.';
    throw new InputError('file', `${what} is not in ${this.directory}. ${remedy}`);
  }

  /** Those of every file. A finding's message names its file. */
  rollbackSegments(report: Report): RollbackSegment[] {
    return this.spaces.flatMap((space) => rollbackSegmentsOf(space, this.system, this.reportIn(space, report)));
  }

  reportIn(space: UndoSpace, report: Report): Report {
    return (finding) => report({ ...finding, message: `In ${this.paths.get(space)}: ${finding.message}` });
  }

  /** Purge has finished with every transaction whose number is below this. */
  get oldestTrxNo(): number {
    if (this.oldest !== undefined) return this.oldest;
    const readable = (space: Tablespace): RollbackSegment[] => {
      try {
        return rollbackSegmentsOf(space, this.system, ignoreFindings);
      } catch (error) {
        if (isUnreadable(error)) return [];
        throw error;
      }
    };
    const [log] = mergedHistory(this.spaces.flatMap(readable), () => ignoreFindings);
    return (this.oldest = log?.trxNo ?? Infinity);
  }

  provenance(space: UndoSpace, { page, offset }: Address): Provenance {
    const pageIsFree = isPageInUse(space, page) === false;
    const first = unlessDamaged(() => this.firstPageOf(space, page));
    const logs = first === undefined ? [] : logsOnPage(space.page(first), first, ignoreFindings);
    const [header] = (first === page ? logs.findLast(([start]) => start <= offset) : logs.at(-1)) ?? [];
    if (first === undefined || header === undefined) return { released: true, pageIsFree };
    const bytes = space.page(first);
    const trxId = Number(undoLogHeader.trxId.read(bytes, header));
    const state = pageIsFree ? undefined : unfinishedState(bytes, header);
    const released = pageIsFree || (!state && undoLogHeader.trxNo.read(bytes, header) < this.oldestTrxNo);
    return { trxId, state, released, pageIsFree };
  }

  private firstPageOf(space: UndoSpace, pageNo: number): number | undefined {
    const name = (page: number): string => `${space.spaceId}:${page}`;
    const passed = new Set<number>();
    let first: number | undefined;
    for (let page = pageNo; first === undefined;) {
      if (passed.has(page)) return undefined;
      passed.add(page);
      const previous = undoPageHeader.node.read(undoPage(space, page)).prev.page;
      first = previous === FIL_NULL ? page : this.firstPages.get(name(page));
      page = previous;
    }
    for (const page of passed) this.firstPages.set(name(page), first);
    return first;
  }
}
