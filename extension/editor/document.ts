import { unwatchFile, watchFile } from 'node:fs';
import { basename } from 'node:path';
import * as vscode from 'vscode';
import type { FileRef, Method, Params, Result } from '../../engine/api/protocol';
import { CallError, type CallOptions } from '../protocol/calls';
import type { OwnParams } from '../protocol/messages';
import type { LiveSetup, Moment } from '../protocol/scratch';
import type { EngineClient } from '../worker/engine-client';

/** How the user asked for a file to be read. These are paths and names; a key itself is never stored. */
export type Choices = Omit<FileRef, 'path'>;

/** Polling, unlike change events, works outside the workspace and on network drives, and paces a busy server's writes. */
const POLL_MS = 500;

/** An open file. It may be shown in several editors. */
export class InnodbDocument implements vscode.CustomDocument {
  readonly name: string;
  revision = 0;
  /** Set while the file belongs to the open scratch database. */
  live?: LiveSetup;
  /** While it is set, every request reads the file as it was then. */
  past?: Moment;
  private watched: string[] = [];
  private readonly changed = new vscode.EventEmitter<void>();
  readonly onDidChange = this.changed.event;

  constructor(
    readonly uri: vscode.Uri,
    private readonly engine: EngineClient,
    private readonly memory: vscode.Memento,
    private readonly onDispose: () => void,
  ) {
    this.name = basename(uri.fsPath);
    this.watch();
  }

  get choices(): Choices {
    return this.memory.get<Choices>(this.memoryKey, {});
  }

  get ref(): FileRef {
    if (this.uri.scheme === 'file') return { path: this.uri.fsPath, ...this.choices, at: this.past?.at };
    throw new CallError({ kind: 'file', message: `${this.name} is not a file on disk. Save a copy and open that.` });
  }

  request<M extends Exclude<Method, 'page'>>(
    method: M,
    params: OwnParams<M>,
    options?: CallOptions,
  ): Promise<Result<M>> {
    return this.relay(method, params, options) as Promise<Result<M>>;
  }

  async relay(method: string, params: unknown, options?: CallOptions): Promise<unknown> {
    return this.engine.relay(method, { ...(params as Params<Method>), file: this.ref }, options);
  }

  async choose(choices: Choices): Promise<void> {
    await this.forget();
    await this.memory.update(this.memoryKey, { ...this.choices, ...choices });
    this.watch();
    await this.refresh();
  }

  async refresh(): Promise<void> {
    await this.forget();
    this.revision++;
    this.changed.fire();
  }

  travel(past: Moment | undefined): void {
    this.past = past;
    this.revision++;
    this.changed.fire();
  }

  dispose(): void {
    this.unwatch();
    void this.forget();
    this.changed.dispose();
    this.onDispose();
  }

  private get memoryKey(): string {
    return `choices:${this.uri.toString()}`;
  }

  /** If this fails, the file was never open: there is nothing to forget. */
  private async forget(): Promise<void> {
    await this.relay('close', {}).catch(() => undefined);
  }

  private readonly onDiskChange = (): void => void this.refresh();

  private watch(): void {
    this.unwatch();
    const { schema, keyring } = this.choices;
    this.watched = [this.uri.fsPath, schema, keyring].filter((path) => path !== undefined);
    for (const path of this.watched) watchFile(path, { interval: POLL_MS, persistent: false }, this.onDiskChange);
  }

  private unwatch(): void {
    for (const path of this.watched) unwatchFile(path, this.onDiskChange);
  }
}
