import { expect } from 'vitest';
import type { LessonClaims, Scene } from '../scene';

const FIL_NULL = 2 ** 32 - 1;

const rowsBeside = (s: Scene, key: number) => s.records(`wide key=${key}`).length;
const entries = (s: Scene) => s.records('people index=by_city').map(({ label }) => label);
const map = (s: Scene) => s.about('wide', 'spaceMap');
const leafSegment = 'wide field=PAGE_BTR_SEG_LEAF field=FSEG_HDR_OFFSET follow';
const listLength = (s: Scene, list: string) => s.value(`${leafSegment} field=${list} field=FLST_LEN`);
const fragments = (s: Scene) => map(s).segments.find(({ inode }) => inode.offset === s.offset(leafSegment))!.fragments;

function usedIn(s: Scene, extent: number): number {
  const bytes = [...map(s).used.subarray(extent * 8, extent * 8 + 8)];
  return bytes
    .map((byte) => byte.toString(2))
    .join('')
    .replaceAll('0', '').length;
}

/** The rows of a dictionary table whose key starts with the id of books. */
function rowsOfBooks(s: Scene, table: string) {
  const id = s.field('ibdata1 index=SYS_TABLES key=test/books field=ID').value;
  return s.records(`ibdata1 index=${table} last`).filter(({ label }) => /\d+/.exec(label)![0] === id);
}

export const treesAndFiles: Record<string, LessonClaims> = {
  splits: {
    steps: [
      (s) => {
        const size = s.length('wide key=10 field=record');
        expect(s.length('wide field="Free space"')).toBeLessThan(size);
        return [size, rowsBeside(s, 10), s.pageNo('wide'), s.value('wide field=PAGE_LEVEL')];
      },
      (s) => [rowsBeside(s, 10), rowsBeside(s, 80), s.pageNo('wide'), s.value('wide field=PAGE_LEVEL')],
      (s) => {
        const pointers = s.records('wide');
        expect(s.value('wide field="User records" field=min_rec_flag')).toBe(1);
        return [pointers.length, s.value('wide field=id#1'), pointers[1].child];
      },
      (s) => [rowsBeside(s, 100), rowsBeside(s, 110)],
      (s) => [rowsBeside(s, 40), rowsBeside(s, 100)],
      (s) => {
        expect(
          ['key=10 field=FIL_PAGE_PREV', 'key=110 field=FIL_PAGE_NEXT'].map((end) => s.value(`wide ${end}`)),
        ).toEqual([FIL_NULL, FIL_NULL]);
        return s.leaves('wide');
      },
    ],
  },

  'secondary-indexes': {
    steps: [
      (s) => {
        expect(entries(s).join()).toMatch(/Cairo.*Lima.*Oslo.*Oslo/);
        return [s.pageNo('people'), s.pageNo('people index=by_city'), entries(s).length];
      },
      (s) => {
        expect(s.rows()).toEqual([['Ben']]);
        return [
          entries(s).filter((entry) => entry.includes('Oslo')).length,
          s.value('people index=by_city key=Lima field=id'),
        ];
      },
      (s) => {
        expect(s.marked('people index=by_city')).toMatchObject([{ label: expect.stringContaining('Lima') }]);
        return [entries(s).length, s.records('people').length];
      },
      (s) => {
        const { value, length } = s.field('people index=by_city field=PAGE_MAX_TRX_ID');
        expect(value).toBe(s.field('people key=2 field=DB_TRX_ID').value);
        expect(() => s.field('people index=by_city field=DB_TRX_ID')).toThrow('no field');
        return [length];
      },
    ],
  },

  extents: {
    steps: [
      (s) => {
        expect([0, 1, 2].map((page) => s.page(`wide page=${page}`).type)).toEqual(['FSP_HDR', 'IBUF_BITMAP', 'INODE']);
        return [map(s).pages, usedIn(s, 0), s.pageNo('wide')];
      },
      (s) => {
        expect(fragments(s)).toEqual([]);
        return [map(s).segments.length, s.pageNo(leafSegment)];
      },
      (s) => {
        expect([map(s).states[0], listLength(s, 'FSEG_NOT_FULL')]).toEqual(['FREE_FRAG', 0]);
        const rows = s.leaves('wide').flatMap((page) => s.records(`wide page=${page}`));
        return [map(s).pagesPerExtent, fragments(s).length, rows.length];
      },
      (s) => {
        expect([map(s).states[1], listLength(s, 'FSEG_NOT_FULL')]).toEqual(['FSEG', 1]);
        return [s.pageNo('wide key=64'), 64 - usedIn(s, 0), usedIn(s, 1)];
      },
      (s) => {
        const inExtents = s.leaves('wide').slice(32);
        expect(inExtents).toEqual(inExtents.map((_, nth) => 64 + nth));
        expect(listLength(s, 'FSEG_FULL')).toBe(1);
        return [usedIn(s, 1), inExtents.at(-1)];
      },
    ],
  },

  dictionary: {
    steps: [
      (s) => {
        const roots = ['TABLES', 'COLUMNS', 'INDEXES'].map((name) => s.value(`ibdata1 page=7 field=DICT_HDR_${name}`));
        expect(roots[0]).toBe(s.pageNo('ibdata1 index=SYS_TABLES'));
        return [s.pageNo('ibdata1 page=7 field="Dictionary Header"'), ...roots];
      },
      (s) => {
        const row = 'ibdata1 index=SYS_TABLES key=test/books';
        expect(s.value(`${row} field=PAGE_IS_COMPACT`)).toBe(0);
        expect(s.value(`${row} field=SPACE`)).toBe(s.value('books field=FIL_PAGE_ARCH_LOG_NO_OR_SPACE_ID'));
        return [];
      },
      (s) => {
        const last = 'ibdata1 index=SYS_COLUMNS last';
        expect(s.field(`${last} field=NAME`).value).toBe('year');
        return [rowsOfBooks(s, 'SYS_COLUMNS').length, s.value(`${last} field=POS`), s.value(`${last} field=LEN`)];
      },
      (s) => [
        rowsOfBooks(s, 'SYS_INDEXES').length,
        s.pageNo('books'),
        s.value('ibdata1 index=SYS_INDEXES last field=PAGE_NO'),
      ],
      (s) => {
        expect(s.value('books index=by_year field=PAGE_INDEX_ID')).toBe(
          s.value('ibdata1 index=SYS_INDEXES last field=ID'),
        );
        return [s.pageNo('books index=by_year')];
      },
    ],
  },
};
