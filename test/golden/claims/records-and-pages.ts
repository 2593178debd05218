import { expect } from 'vitest';
import type { LessonClaims, Scene } from '../scene';

const size = (s: Scene, row: string) => s.length(`${row} field=record`);
const header = (s: Scene, name: string) => s.value(`page_demo field=${name}`);
const supremumOwns = (s: Scene) => s.value('page_demo field=supremum field=n_owned');
const slots = (s: Scene) => s.page('page_demo').chain!.slots.map(({ origin }) => origin);

export const recordsAndPages: Record<string, LessonClaims> = {
  'row-formats': {
    steps: [
      (s) => {
        const { offset, length } = s.field('planets key=1 field="record header"');
        return [offset + length, length];
      },
      (s) => {
        const [moon, name] = ['moon', 'name'].map((column) => s.field(`planets key=1 field="${column} length"`));
        expect(() => s.field('planets key=1 field="code length"')).toThrow('no field');
        return [moon.offset, moon.value, name.offset, name.value, s.length('planets key=1 field=code')];
      },
      (s) => [s.field('planets key=2 field="NULL bitmap"').value, size(s, 'planets key=2'), size(s, 'planets key=1')],
      (s) => {
        expect(s.offset('planets key=1 field=DB_TRX_ID')).toBe(s.offset('planets key=1') + 4);
        expect(s.page('keyless').chain!.keyColumns).toEqual(['DB_ROW_ID']);
        return ['planets field=DB_TRX_ID', 'planets field=DB_ROLL_PTR', 'keyless field=DB_ROW_ID'].map(s.length);
      },
      (s) => {
        expect(s.page('old_planets').layers[0].bytes[s.offset('old_planets key=2 field="moon end"')] >> 7).toBe(1);
        return [s.length('old_planets key=2 field="record header"'), size(s, 'old_planets key=2')];
      },
      (s) => [
        s.records('sample:readings').length,
        s.value('sample:readings field=PAGE_HEAP_TOP'),
        s.page('sample:readings').layers[0].bytes.length,
        s.length('sample:readings layer=disk field="zlib stream"'),
        s
          .field('sample:readings layer=disk field="Modification log"')
          .children!.filter(({ name }) => name === 'log entry').length,
      ],
    ],
  },

  'off-page-values': {
    steps: [
      (s) => {
        expect(() => s.field('notes field="external reference"')).toThrow('no field');
        return [s.length('notes key=1 field=body')];
      },
      (s) => [
        s.value('notes key=2 field=BTR_EXTERN_LEN'),
        s.length('notes key=2 field=body'),
        s.value('notes key=2 field=BTR_EXTERN_PAGE_NO'),
      ],
      (s) => {
        const { page, offset } = s.at('notes key=3 field="external reference"');
        const { length, parts } = s.about('notes', 'offPageChain', { page, offset: offset! });
        return [parts[0].length, length, parts.length, parts[0].page, parts[1].page, parts[2].length];
      },
      (s) => {
        const [prefix, rest] = [s.length('old_notes field="body prefix"'), s.value('old_notes field=BTR_EXTERN_LEN')];
        return [prefix, prefix + rest, rest, size(s, 'old_notes key=2'), size(s, 'notes key=2')];
      },
    ],
  },

  'page-directory': {
    steps: [
      (s) => [
        s.offset('page_demo key=1'),
        s.value('page_demo key=1 field=next_record'),
        s.offset('page_demo key=2'),
        s.value('page_demo key=4 field=next_record'),
        s.offset('page_demo field=supremum'),
      ],
      (s) => [slots(s).length, ...slots(s), supremumOwns(s)],
      (s) => [supremumOwns(s)],
      (s) => {
        expect(s.records('page_demo').map(({ origin }) => origin)).toEqual([127, 159, 191, 223, 255, 287, 319, 351]);
        return [s.value('page_demo key=4 field=n_owned'), supremumOwns(s), slots(s).length];
      },
      (s) => {
        const { steps } = s.about('page_demo', 'findInPage', { page: 3, key: ['6'] });
        const keyAt = (origin: number) => s.records('page_demo').findIndex((record) => record.origin === origin) + 1;
        const probes = steps
          .filter(({ kind }) => kind === 'probe')
          .flatMap(({ slot, origin }) => [slot, keyAt(origin)]);
        return [
          header(s, 'PAGE_N_RECS'),
          slots(s).length,
          ...probes,
          steps.filter(({ kind }) => kind === 'walk').length,
        ];
      },
    ],
  },

  'delete-and-reuse': {
    steps: [
      (s) => [
        size(s, 'page_demo key=2'),
        s.offset('page_demo key=2'),
        header(s, 'PAGE_N_RECS'),
        header(s, 'PAGE_HEAP_TOP'),
      ],
      (s) => {
        expect(s.rows().flat()).toEqual(['1', '3', '4']);
        return [s.value('page_demo key=2 field=deleted_flag'), header(s, 'PAGE_N_RECS'), supremumOwns(s)];
      },
      (s) => {
        expect(s.value('page_demo field=PAGE_FREE follow field=c2')).toBe(200);
        const counts = ['PAGE_N_RECS', 'PAGE_FREE', 'PAGE_GARBAGE'].map((name) => header(s, name));
        return [s.value('page_demo key=1 field=next_record'), ...counts];
      },
      (s) => [
        s.offset('page_demo key=9'),
        s.value('page_demo key=9 field=heap_no'),
        header(s, 'PAGE_GARBAGE'),
        header(s, 'PAGE_HEAP_TOP'),
      ],
      (s) => [s.offset('page_demo key=3'), header(s, 'PAGE_FREE')],
    ],
  },
};
