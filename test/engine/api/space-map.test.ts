import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import type { SpaceMap } from '../../../engine/api/protocol';
import { corpusCase, unpack } from '../../support/corpus';
import { call, changePage, copyOfSample, sample, withEngine } from '../../support/engine';
import { describeWith } from '../../support/requirements';

const PAGE = 16384;
const isUsed = ({ used }: SpaceMap, page: number) => Boolean(used[page >> 3] & (1 << (page & 7)));
const range = (length: number) => [...Array(length).keys()];
const listNamed = ({ lists }: SpaceMap, name: string) => lists.find((list) => list.name === name)!;

describe('the space map', () => {
  it('shows a new table: three pages of structure, the root, and two free pages', () => {
    const map = call('spaceMap', { file: { path: sample('page_demo') } });
    expect(range(map.pages).map((page) => isUsed(map, page))).toEqual([true, true, true, true, false, false]);
    expect(map.states).toEqual(['FREE_FRAG']);
    expect(map.segments.map(({ name, fragments }) => [name, fragments])).toEqual([
      ['PRIMARY non-leaf', [3]],
      ['PRIMARY leaf', []],
    ]);
  });

  it('traces lists of extents and of INODE pages', () => {
    const file = { path: sample('orders') };
    const map = call('spaceMap', { file });
    const members = (name: string) => call('spaceList', { file, id: listNamed(map, name).id }).members;
    expect(['FREE', 'FREE_FRAG', 'SEG_INODES_FREE', 'SEG_INODES_FULL'].map(members)).toEqual([[], [0], [2], []]);
    expect(() => call('spaceList', { file, id: '9:9' })).toThrow(/has no list/);
  });

  it('ends a list that loops with a finding', () => {
    const path = copyOfSample('orders');
    // The first descriptor's list node is at 158, and its `next` at 164.
    changePage(path, 0, (page) => page.set([0, 0, 0, 0, 0, 158], 164));
    const { id } = listNamed(call('spaceMap', { file: { path } }), 'FREE_FRAG');
    expect(call('spaceList', { file: { path }, id })).toMatchObject({
      members: [0],
      findings: [{ code: 'list-loop' }],
    });
  });

  it('says that use is not known where descriptors are lost, and still reads the pages', () => {
    const path = copyOfSample('orders');
    changePage(path, 0, (page) => page.fill(0), { stamp: false });
    expect(call('spaceMap', { file: { path } })).toMatchObject({ states: [null], findings: [{ page: 0 }] });
    expect(call('extentDetails', { file: { path }, extents: [0] })[0].types[3]).toBe('INDEX');
  });

  it("gives each page's type, fill, LSN and checksum", () => {
    const path = copyOfSample('page_demo');
    changePage(path, 1, (page) => page[999]++, { stamp: false });
    const [{ types, fills, lsns, faulty }] = call('extentDetails', { file: { path }, extents: [0] });
    expect(types).toEqual(['FSP_HDR', 'IBUF_BITMAP', 'INODE', 'INDEX', 'ALLOCATED', 'ALLOCATED']);
    // Nine records of 32 bytes and one slot, in 16,252 bytes.
    expect(fills).toEqual([-1, -1, -1, 2, -1, -1]);
    expect(lsns).toEqual(range(6).map((page) => Number(readFileSync(path).readBigUInt64BE(page * PAGE + 16))));
    expect(faulty).toEqual([1]);
  });
});

describeWith(['corpus'], 'the space map of several groups', () => {
  it('puts each extent on the list that its descriptor names, and each page in the segment of its index', () => {
    const file = { path: unpack(corpusCase('recorded', 'several-groups')).file };
    withEngine((run) => {
      const map = run('spaceMap', { file });
      expect(map.pages).toBeGreaterThan(map.pagesPerGroup);
      const listed = map.lists
        .filter(({ unit }) => unit === 'extent')
        .flatMap(({ id, name, length }) => {
          const { members } = run('spaceList', { file, id });
          const homes = members.map((extent) => map.segments[map.owners[extent]]?.name ?? map.states[extent]);
          expect(homes).toEqual(Array(length).fill(name.split(':')[0]));
          return members;
        });
      expect(listed.sort((a, b) => a - b)).toEqual(
        range(map.states.length).filter((extent) => map.states[extent] !== 'NOT_INITED'),
      );
      const extent = map.owners.findLastIndex((owner) => map.segments[owner]?.name === 'PRIMARY leaf');
      const page = range(map.pagesPerExtent)
        .map((nth) => extent * map.pagesPerExtent + nth)
        .findLast((each) => isUsed(map, each))!;
      expect(run('page', { file, page }).index).toMatchObject({ name: 'PRIMARY', level: 0 });
    });
  });
});
