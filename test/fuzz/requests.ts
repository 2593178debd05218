/** Every request that only reads, asked as a user who clicks on everything would ask it. */
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import type { Field, FileRef, Method, PageView, Params, Result } from '../../engine/api';
import type { Random } from '../support/random';

/** Undefined where the request was refused. */
export type Ask = <M extends Method>(method: M, params: Params<M>) => Result<M> | undefined;

const discard = () => undefined;

function* everyField(fields: Field[]): Generator<Field> {
  for (const field of fields) yield* [field, ...everyField(field.children ?? [])];
}

function followPage(ask: Ask, random: Random, file: FileRef, { page, layers, chain }: PageView): void {
  const fields = [...everyField(layers.at(-1)!.fields)];
  const some = (matches: (field: Field) => unknown) => random.shuffle(fields.filter(matches).slice(0, 50)).slice(0, 2);
  for (const { offset } of some(({ name }) => name === 'external reference'))
    ask('offPageChain', { file, page, offset });
  for (const { link } of some(({ link }) => link?.rollPointer)) ask('undoLink', { file, link: link! });
  for (const { link } of some(({ link }) => link?.spaceId)) ask('spacePath', { file, spaceId: link!.spaceId! });
  if (chain) ask('findInPage', { file, page, key: [String(random.int(0, 200))] });
  for (const parent of ask('outlinePath', { file, page }) ?? []) ask('outline', { file, parent });
}

function askAboutPictures(ask: Ask, random: Random, file: FileRef, index: string | undefined, pages: number[]): void {
  const map = ask('spaceMap', { file });
  for (const { id } of random.shuffle(map?.lists ?? []).slice(0, 4)) ask('spaceList', { file, id });
  if (map) ask('extentDetails', { file, extents: [0, random.int(0, map.states.length - 1)] });
  if (index === undefined) return;
  ask('treePath', { file, index, page: pages[0] });
  ask('treeCards', { file, index, level: random.int(0, 1), pages });
  ask('treeSearch', { file, index, key: [String(random.int(0, 200))] });
}

export function askAboutPages(ask: Ask, random: Random, file: FileRef, pages: number[]): void {
  const info = ask('info', { file });
  for (const page of new Set([...pages, info?.firstPage ?? 0, random.int(0, info?.pages ?? 0)])) {
    const view = ask('page', { file, page });
    if (view) followPage(ask, random, file, view);
  }
  let nodes = ask('outline', { file }) ?? [];
  for (let depth = 0; depth < 5 && nodes.length > 0; depth++)
    nodes = ask('outline', { file, parent: random.pick(nodes).id }) ?? [];
  ask('verify', { file, checksumsOnly: random.chance(0.1) });
  ask('statistics', { file });
  askAboutPictures(ask, random, file, random.pick(info?.indexes ?? [])?.id, pages);
}

export function askAboutRows(ask: Ask, random: Random, whole: FileRef, original: FileRef, pages: number[]): void {
  const { tables = [], indexes = [] } = ask('info', { file: whole }) ?? {};
  const file = { ...whole, table: tables.length > 1 ? random.pick(tables) : undefined };
  ask('schema', { file });
  ask('sdi', { file });
  const index = random.chance(0.3) ? random.pick(indexes)?.name : undefined;
  const key = [String(random.int(0, 200))];
  const anchors = [
    { at: 'start' },
    { at: 'end' },
    { at: 'key', key },
    { at: 'fraction', fraction: random.next() },
  ] as const;
  for (const anchor of anchors) {
    const window = ask('rows', { file, index, anchor, count: 20, hidden: true, deleted: random.chance(0.2) });
    const row = window && random.pick(window.rows);
    if (!row) continue;
    const position = { page: row.page, origin: row.origin };
    ask('value', { file, ...position, column: random.pick(window.columns).name });
    ask('rows', { file, index, anchor: { at: random.pick(['after', 'before']), position }, count: 5 });
    ask('versions', { file, row: { position } });
  }
  const format = random.pick(['jsonl', 'csv', 'tsv', 'sql', 'table'] as const);
  const view = { ids: [], maxTrxId: String(random.int(1, 3000)) };
  ask('exportRows', { file, format, index, out: discard });
  ask('exportRows', {
    file,
    format,
    out: discard,
    ...random.pick([{ deleted: true }, { salvage: true, doubtful: true }, { view }]),
  });
  if (random.chance(0.3)) ask('diff', { file, other: { ...original, table: file.table }, fieldsFor: 2 });
  for (const page of pages.slice(0, 1)) ask('diffPage', { file, other: original, page });
}

function askAboutRedo(ask: Ask, random: Random, file: FileRef): void {
  const overview = ask('redoOverview', { file });
  if (!overview) return;
  ask('redoTotals', { file });
  ask('redoRecords', { file, each: discard });
  ask('redoWindow', { file, from: 'checkpoint', direction: 'forwards', count: 50 });
  const window = ask('redoWindow', { file, from: 'end', direction: 'backwards', count: 200 });
  for (const { lsn, space, page } of random
    .shuffle(window?.groups.flatMap(({ records }) => records) ?? [])
    .slice(0, 2)) {
    ask('redoRecord', { file, lsn });
    ask('redoBlock', { file, at: { lsn } });
    if (space === null || page === null) continue;
    ask('redoPage', { file, space, page });
    ask('redoReplay', { file, space, page, step: random.int(0, 3) });
  }
  ask('redoBlock', { file, at: { file: overview.files[0].path, block: random.int(0, 4) } });
}

export function askAboutDirectory(ask: Ask, random: Random, dir: string, victim: string, isLog: boolean): void {
  const file = { path: dir };
  ask('directory', { file });
  if (random.chance(0.2)) ask('verifyDirectory', { file });
  if (!isLog) ask('undoRecords', { file, each: discard });
  if (isLog) {
    ask('info', { file: { path: victim } });
    ask('verify', { file: { path: victim } });
    askAboutRedo(ask, random, random.chance(0.7) ? file : { path: victim });
  }
  if (!random.chance(0.5)) return;
  const out = join(dir, '..', 'recovered');
  ask('recover', { file, out, redoOnly: random.chance(0.3) });
  rmSync(out, { recursive: true, force: true });
}
