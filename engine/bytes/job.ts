export interface Progress {
  done: number;
  total: number;
  /** What is being done, where a job has several phases. */
  phase?: string;
}

/**
 * Long work, as a generator that yields every few milliseconds. Between yields its driver serves
 * other requests; it cancels with `return()`, so clean up in `finally`.
 */
export type Job<Result> = Generator<Progress, Result, void>;

/** Runs a job to its end at once. */
export function finish<Result>(job: Job<Result>): Result {
  for (;;) {
    const step = job.next();
    if (step.done) return step.value;
  }
}
