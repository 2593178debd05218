import { DamageError } from './errors';

/** One thing that is wrong in a file. */
export interface Finding {
  page: number;
  /** From the start of the page. */
  offset: number;
  /** Stable and kebab-case: scripts match on it. */
  code: string;
  /** A sentence that says what was expected and what was found. */
  message: string;
  expected?: string;
  found?: string;
}

export type Report = (finding: Finding) => void;

/** For a walk whose faults are reported elsewhere. */
export const ignoreFindings: Report = () => undefined;

/** The finding for a caught DamageError, placed at `where` unless it names its own place. Other errors go on up. */
export function findingFrom(error: unknown, where: Pick<Finding, 'page' | 'offset' | 'code'>): Finding {
  if (!(error instanceof DamageError)) throw error;
  const { page = where.page, offset = where.offset, code = where.code } = error.at;
  return { page, offset, code, message: error.message };
}
