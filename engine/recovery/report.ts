/** What a recovery did. It is plain data, so that it can be printed as JSON or posted to a view. LSNs are decimal strings. */
import type { Finding } from '../bytes/finding';

/** `file` is relative to the data directory. In a log file, `page` is the 512-byte block. */
export interface RecoveryFinding extends Finding {
  file: string;
}

export interface SpaceRedo {
  space: number;
  file: string;
  applied: number;
  /** Records that their page had already. */
  covered: number;
  /** How often a page was written: once, unless the log took several batches. */
  pageWrites: number;
}

export interface SkippedSpace {
  space: number;
  /** As the log names it, if it does. */
  name?: string;
  records: number;
  /** `dropped`: the log itself deletes it. */
  reason: 'absent' | 'dropped';
}

export interface FileOperation {
  action: 'created' | 'renamed' | 'deleted';
  space: number;
  file: string;
  from?: string;
}

export interface RedoReport {
  checkpoint: string;
  /** Where the last whole mini-transaction ends: new log goes on from here. */
  end: string;
  miniTransactions: number;
  applied: number;
  covered: number;
  spaces: SpaceRedo[];
  /** Tablespaces that the log changes and that have no file. This is no finding. */
  skipped: SkippedSpace[];
  files: FileOperation[];
  /** From the doublewrite buffer. */
  restored: { file: string; page: number }[];
}

export interface RollbackReport {
  /** From the change buffer. */
  merged: { pages: number; changes: number };
  rolledBack: { trxId: string; changes: number; tables: string[] }[];
  /** XA transactions, whose changes were kept. Each is also a finding. */
  prepared: { trxId: string; xid: string }[];
  /** Undo for tables that have no file. This is no finding. */
  skipped: { trxId: string; tableId: string; records: number }[];
}

/** Where each step of a recovery says what it could not do. */
export interface Remarks {
  notes: string[];
  /** The first of `findingCount`. */
  findings: RecoveryFinding[];
  findingCount: number;
}

export interface RecoveryReport extends Remarks {
  out: string;
  /** The files that were written, relative to `out`. */
  files: string[];
  redo: RedoReport;
  /** Absent after redo alone. */
  rollback?: RollbackReport;
}

const KEPT_FINDINGS = 1000;

export const noRemarks = (): Remarks => ({ notes: [], findings: [], findingCount: 0 });

export function addFinding(remarks: Remarks, finding: RecoveryFinding): void {
  if (remarks.findingCount++ < KEPT_FINDINGS) remarks.findings.push(finding);
}
