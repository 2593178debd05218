import type { Job } from '../bytes/job';
import type { OpenFile } from './open-file';
import type { OpenScratches } from './open-scratches';
import type { FileRef, Method, Params, Result } from './protocol';

/** What a request may use. */
export interface Context {
  /** The file that the request names, opened on first use. */
  readonly file: OpenFile;
  /** Another file, kept open until the request ends. */
  open(ref: FileRef): OpenFile;
  /** Forgets every open file with the request's path. */
  forget(): void;
  /** Another request, as a part of this one. */
  ask<M extends Method>(this: void, method: M, params: Params<M>): Job<Result<M>>;
  /** The scratch databases that this engine has open. */
  readonly scratches: OpenScratches;
}

/** Quick requests return their result; long ones are jobs. */
export type Handler<M extends Method> = (context: Context, params: Params<M>) => Result<M> | Job<Result<M>>;

export type Handlers<M extends Method = Method> = { [Each in M]: Handler<Each> };
