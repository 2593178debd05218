/** The other tablespaces of a file's data directory, for pages that speak of them. */
import { unlessUnusable } from '../bytes/errors';
import { ignoreFindings } from '../bytes/finding';
import type { DataDirectory } from '../dictionary/data-directory';
import { readSysTables, type SysTable } from '../dictionary/sys-tables';
import { pageHeader } from '../page/index/page-header';
import { layoutOf, type IndexLayout } from '../record/layout';
import { OpenFile } from './open-file';
import { directoryOf } from './requests/directory';

const KEPT_FILES = 16;

export class OtherSpaces {
  private readonly opened = new Map<number, OpenFile | undefined>();
  private listed?: SysTable[];
  private readonly directory?: DataDirectory;

  constructor(private readonly own: OpenFile) {
    this.directory = unlessUnusable(() => directoryOf(own.ref));
  }

  static of(file: OpenFile): OtherSpaces {
    return file.memo('other spaces', () => file.closeLater(new OtherSpaces(file)));
  }

  /** Undefined if its file is absent or unreadable. It may be closed by the next call. */
  file(spaceId: number): OpenFile | undefined {
    if (spaceId === this.own.space.spaceId && this.own.space.identity.layout === 'tablespace') return this.own;
    if (this.opened.has(spaceId)) return this.opened.get(spaceId);
    if (this.opened.size >= KEPT_FILES) this.close();
    const path = this.directory?.fileOfSpace(spaceId)?.path;
    const file =
      path === undefined ? undefined : unlessUnusable(() => new OpenFile({ path, keyring: this.own.ref.keyring }));
    const readable = unlessUnusable(() => file?.space) ? file : undefined;
    if (!readable) file?.close();
    this.opened.set(spaceId, readable);
    return readable;
  }

  /** Whether the dictionary shows that there is no such tablespace any more. */
  wasDropped(spaceId: number): boolean {
    return this.directory?.register()?.spaces.every((space) => space.spaceId !== spaceId) ?? false;
  }

  /** SYS_* knows an index's layout even where its table's file is absent. */
  listedLayout(spaceId: number, indexId: bigint, compact: boolean): IndexLayout | undefined {
    const read = (): SysTable[] | undefined => {
      const system = this.file(0);
      return system && unlessUnusable(() => readSysTables(system.space, ignoreFindings));
    };
    for (const listed of (this.listed ??= read() ?? [])) {
      const index = listed.spaceId === spaceId && listed.table.indexes.find(({ root }) => root?.indexId === indexId);
      if (index) return layoutOf(listed.table, index, compact);
    }
    return undefined;
  }

  /** Of the index that a page belongs to. */
  readonly layoutAt = (spaceId: number, pageNo: number): IndexLayout | undefined => {
    const file = this.file(spaceId);
    return file && unlessUnusable(() => file.treeOf(pageHeader.indexId.read(file.space.page(pageNo))).tree?.layout);
  };

  close(): void {
    for (const file of this.opened.values()) file?.close();
    this.opened.clear();
  }
}
