import { DamageError, InputError } from '../bytes/errors';
import type { Job } from '../bytes/job';
import type { Context, Handler, Handlers } from './handler';
import { OpenFile } from './open-file';
import { OpenScratches } from './open-scratches';
import type { Failure, FileRef, Method, Params, Result } from './protocol';
import { diffHandlers } from './requests/diff';
import { directoryHandlers } from './requests/directory';
import { info } from './requests/info';
import { machineryHandlers } from './requests/machinery';
import { lessonHandlers } from './requests/lessons';
import { outlineHandlers } from './requests/outline';
import { page } from './requests/page';
import { findInPage } from './requests/page-search';
import { exportRows } from './requests/export';
import { query } from './requests/query';
import { redoHandlers } from './requests/redo';
import { rows } from './requests/row-window';
import { schemaHandlers } from './requests/schema';
import { spaceMapHandlers } from './requests/space-map';
import { scratchHandlers } from './requests/scratch';
import { statistics } from './requests/statistics';
import { treeHandlers } from './requests/tree';
import { undoRecords } from './requests/undo-records';
import { versionHandlers } from './requests/versions';
import { valueHandlers } from './requests/values';
import { verify } from './requests/verify';
import { verifyDirectory } from './requests/verify-directory';

const HANDLERS: Handlers = {
  info,
  close: ({ forget }) => (forget(), null),
  page,
  findInPage,
  rows,
  exportRows,
  verify,
  statistics,
  ...diffHandlers,
  ...directoryHandlers,
  verifyDirectory,
  ...machineryHandlers,
  ...lessonHandlers,
  ...outlineHandlers,
  query,
  ...redoHandlers,
  ...schemaHandlers,
  ...scratchHandlers,
  ...spaceMapHandlers,
  ...treeHandlers,
  ...valueHandlers,
  ...versionHandlers,
  undoRecords,
};

const KEPT_FILES = 16;

interface Lease {
  file: OpenFile;
  /** How many requests are running on it. It is closed only when none is. */
  users: number;
}

const isJob = <Value>(outcome: Value | Job<Value>): outcome is Job<Value> =>
  Object.prototype.toString.call(outcome) === '[object Generator]';

/** Serves the requests of the protocol, and keeps recently used files open between them. */
export class Engine {
  private readonly leases = new Map<string, Lease>();
  private readonly scratches = new OpenScratches((isStale) => this.forget((file) => isStale(file.ref.path)));

  /** Nothing happens until the job is stepped. `finish(job)` runs it to its end. */
  *run<M extends Method>(method: M, params: Params<M>): Job<Result<M>> {
    const held: Lease[] = [];
    const open = (ref: FileRef): OpenFile => held[held.push(this.acquire(ref)) - 1].file;
    let own: OpenFile | undefined;
    const context: Context = {
      get file() {
        return (own ??= open(params.file));
      },
      open,
      ask: (other, its) => this.run(other, its),
      scratches: this.scratches,
      forget: () => this.forget((file) => file.ref.path === params.file.path),
    };
    try {
      const at = params.file?.at;
      if (at !== undefined) this.scratches.checkMoment(params.file);
      const outcome = this.scratches.at(at, () => (HANDLERS[method] as Handler<M>)(context, params));
      if (!isJob(outcome)) return outcome;
      return yield* at === undefined ? outcome : this.scratches.jobAt(at, outcome);
    } finally {
      for (const lease of held)
        if (--lease.users === 0 && ![...this.leases.values()].includes(lease)) lease.file.close();
    }
  }

  dispose(): void {
    this.scratches.closeAll();
    this.forget(() => true);
  }

  private acquire(ref: FileRef): Lease {
    const key = JSON.stringify([ref.path, ref.schema, ref.table, ref.root, ref.keyring, ref.at]);
    this.scratches.checkMoment(ref);
    const lease = this.leases.get(key) ?? { file: this.scratches.at(ref.at, () => new OpenFile(ref)), users: 0 };
    this.leases.delete(key);
    const [oldest] = this.leases.values();
    if (this.leases.size >= KEPT_FILES) this.forget((file) => file === oldest.file);
    this.leases.set(key, lease);
    lease.users++;
    return lease;
  }

  private forget(matches: (file: OpenFile) => boolean): void {
    for (const [key, lease] of this.leases) {
      if (!matches(lease.file)) continue;
      this.leases.delete(key);
      if (lease.users === 0) lease.file.close();
    }
  }
}

/** Any error as one line for the user. */
export function failureOf(error: unknown): Failure {
  if (error instanceof InputError) return { kind: error.kind, message: error.message };
  if (error instanceof DamageError) {
    const { page: pageNo } = error.at;
    const where = pageNo === undefined || error.message.includes(`age ${pageNo}`) ? '' : `On page ${pageNo}: `;
    return { kind: 'damage', message: `The file is damaged. ${where}${error.message}` };
  }
  const message = error instanceof Error ? error.message : String(error);
  if (error instanceof Error && 'syscall' in error)
    return { kind: 'file', message: `The system refused a call (${message}). Check the path and its permissions.` };
  return { kind: 'internal', message: `InnoDB Explorer met a bug of its own (${message}). Please report it.` };
}
