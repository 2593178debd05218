import * as vscode from 'vscode';
import type { DirectoryInfo, DirectoryVerdict } from '../engine/api/protocol';
import type { CallOptions } from './protocol/calls';
import type { EngineClient } from './worker/engine-client';

const MEMORY_KEY = 'data directories';

/** The data directories that the tree shows. The workspace remembers which they are. */
export class DataDirectories {
  private readonly listings = new Map<string, DirectoryInfo>();
  private readonly verdicts = new Map<string, DirectoryVerdict>();
  private readonly changed = new vscode.EventEmitter<string>();
  /** With the path of the directory that was opened, verified or closed. */
  readonly onDidChange = this.changed.event;

  constructor(
    private readonly engine: EngineClient,
    private readonly memory: vscode.Memento,
  ) {}

  get paths(): string[] {
    return this.memory.get<string[]>(MEMORY_KEY, []);
  }

  /** Also reads an open one again. The path may be that of any file in the directory. */
  async open(path: string, options?: CallOptions): Promise<DirectoryInfo> {
    const info = await this.read(path, options);
    this.verdicts.delete(info.path);
    await this.memory.update(MEMORY_KEY, [...new Set([...this.paths, info.path])]);
    this.changed.fire(info.path);
    return info;
  }

  async close(path: string): Promise<void> {
    this.listings.delete(path);
    this.verdicts.delete(path);
    const others = this.paths.filter((other) => other !== path);
    await this.memory.update(MEMORY_KEY, others);
    this.changed.fire(path);
  }

  async listing(path: string): Promise<DirectoryInfo> {
    return this.listings.get(path) ?? this.read(path);
  }

  verdict(path: string): DirectoryVerdict | undefined {
    return this.verdicts.get(path);
  }

  judge(path: string, verdict: DirectoryVerdict): void {
    this.verdicts.set(path, verdict);
    this.changed.fire(path);
  }

  private async read(path: string, options?: CallOptions): Promise<DirectoryInfo> {
    const info = await this.engine.request('directory', { file: { path } }, options);
    this.listings.set(info.path, info);
    return info;
  }
}
