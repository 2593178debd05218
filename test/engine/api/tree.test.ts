import { describe, expect, it } from 'vitest';
import type { FileRef, TreePath } from '../../../engine/api/protocol';
import { corpusCase, expectedRows, unpack } from '../../support/corpus';
import { call, changePage, copyOfSample, sample, withEngine } from '../../support/engine';
import { describeWith } from '../../support/requirements';

const idOf = (file: FileRef, name: string) => call('info', { file }).indexes.find((index) => index.name === name)!.id;
const landed = ({ nodes }: TreePath) => nodes.at(-1)!.entries[nodes.at(-1)!.chosen!];
const childrenOf = ({ nodes }: TreePath) => nodes.at(-1)!.entries.map(({ child }) => child!);

describe('paths through a B+tree', () => {
  const file = { path: sample('orders') };
  const index = idOf(file, 'PRIMARY');
  const pages = childrenOf(call('treePath', { file, index }));

  it('has leaves that are linked in order and hold the ids 1 to 1,500 without a gap', () => {
    const cards = call('treeCards', { file, index, level: 0, pages });
    expect(cards.map(({ next }) => next)).toEqual([...pages.slice(1), undefined]);
    expect(cards.map(({ prev }) => prev)).toEqual([undefined, ...pages.slice(0, -1)]);
    expect([...cards.map(({ first }) => Number(first)), 1501]).toEqual([
      1,
      ...cards.map(({ last }) => Number(last) + 1),
    ]);
    expect(cards.reduce((sum, { records }) => sum + records, 0)).toBe(1500);
  });

  it('finds a key, also one that starts a page, and says what follows one that is absent', () => {
    const [{ first }] = call('treeCards', { file, index, level: 0, pages: [pages[2]] });
    const [path, ...rest] = call('treeSearch', { file, index, key: [first!] });
    expect([path.nodes.map(({ page }) => page), path.nodes[0].chosen, landed(path).key, rest]).toEqual([
      [3, pages[2]],
      2,
      first,
      [],
    ]);
    const outcome = (key: string) => call('treeSearch', { file, index, key: [key] })[0].outcome;
    expect(outcome('0')).toEqual({ found: false, text: 'PRIMARY has no key id = 0. The next one is id = 1.' });
    expect(outcome('1501')).toEqual({ found: false, text: 'PRIMARY has no key id = 1501, nor any after it.' });
  });

  it('ends at the root for a page of another tree', () => {
    expect(call('treePath', { file, index, page: 4 }).nodes.map(({ page }) => page)).toEqual([3]);
  });

  it('keeps a lost page in its place', () => {
    const damaged = { path: copyOfSample('orders') };
    changePage(damaged.path, pages[1], (page) => page.fill(0), { stamp: false });
    expect(call('treePath', { file: damaged, index, page: pages[1] }).nodes).toMatchObject([
      { page: 3, chosen: 1 },
      { page: pages[1], entries: [], fault: expect.stringContaining('should belong to PRIMARY') },
    ]);
  });

  it('asks for a schema where there is none', () => {
    const orphan = { path: copyOfSample('orders', { schema: false }) };
    expect(() => call('treePath', { file: orphan, index })).toThrow(/No schema was found/);
  });
});

describeWith(['corpus'], 'paths through recorded trees', () => {
  it("goes from a secondary entry on to the server's row", () => {
    const entry = corpusCase('recorded', 'three-levels-dynamic');
    const file = { path: unpack(entry).file };
    const index = idOf(file, 'n');
    withEngine((run) => {
      for (const [path, , n] of expectedRows(entry).filter((_, nth) => nth % 20 === 0)) {
        const [, row] = run('treeSearch', { file, index, key: [n!, path!] });
        expect(row.nodes.map(({ level }) => level)).toEqual([2, 1, 0]);
        const position = { page: row.nodes[2].page, origin: landed(row).origin };
        expect(run('value', { file, ...position, column: 'path' }).text).toBe(path);
      }
    });
  });

  it.each(['three-levels-redundant', 'descending-keys', 'spatial-index', 'compressed-1k'])(
    'reaches every page of %s from its root',
    (name) => {
      const file = { path: unpack(corpusCase('recorded', name)).file };
      withEngine((run) => {
        for (const { id, rootPage } of run('info', { file }).indexes) {
          const routes = [[rootPage]];
          for (const route of routes) {
            const path = run('treePath', { file, index: id, page: route.at(-1) });
            expect(path.nodes.map(({ page, fault }) => fault ?? page)).toEqual(route);
            if (path.nodes.at(-1)!.level > 0) routes.push(...childrenOf(path).map((child) => [...route, child]));
          }
        }
      });
    },
  );
});
