import { expect, it } from 'vitest';
import { call } from '../../support/engine';
import { samplesDir } from '../../support/project';

const file = { path: samplesDir };
const parse = (script: string) => call('lesson', { file, script });
const place = (route: string) => call('lessonPlace', { file, route, samples: samplesDir });

it('reads steps, paragraphs and routes, with a byte-order mark and CRLF too', () => {
  const script = `-- @lesson Basics: One: two
-- A summary
-- of two lines.
DO 0;
-- @step First
-- <b>Plain</b>
-- text.
--
-- More.
-- @show t key=1
SELECT '-- @step no step';
-- @purge
-- @step Only words
-- @connection b
-- @step Last
SELECT 2`;
  for (const text of [script, `\ufeff${script.replaceAll('\n', '\r\n')}`])
    expect(parse(text)).toMatchObject({
      chapter: 'Basics',
      title: 'One: two',
      summary: 'A summary of two lines.',
      setup: [{ sql: 'DO 0' }],
      steps: [
        {
          title: 'First',
          paragraphs: ['<b>Plain</b> text.', 'More.'],
          shows: ['t key=1'],
          parts: [{ sql: "SELECT '-- @step no step'" }, { kind: 'purge' }],
        },
        { title: 'Only words', paragraphs: [], parts: [{ kind: 'connection' }] },
        { parts: [{ sql: 'SELECT 2', connection: 'b' }] },
      ],
    });
});

it.each([
  ['SELECT 1', 'is no lesson'],
  ['-- @lesson Empty', 'is no lesson'],
  ['-- @lesson A\n-- @step B\n-- @shwo t', 'Line 3 of the lesson: "@shwo t" cannot be followed'],
  ['-- @lesson A\n-- @show t\n-- @step B', 'Line 2'],
])('refuses %j', (script, message) => expect(() => parse(script)).toThrow(message));

it('follows a route to a record, one of its bits, and on along a pointer', () => {
  expect(place('sample:page_demo key=2')).toMatchObject({ tab: 'page', page: 3, offset: 159 });
  expect(place('sample:page_demo key=8 field=deleted_flag')).toMatchObject({ offset: 346, field: { bit: 2 } });
  expect(place('sample:page_demo key=5 field=next_record follow')).toMatchObject({ offset: 319 });
  expect(place('sample:page_demo last tab=rows')).toMatchObject({ tab: 'rows', offset: 415 });
  expect(place('sample:orders index=by_customer')).toMatchObject({ page: 4 });
  expect(place('tab=plan')).toEqual({ kind: 'panel', tab: 'plan' });
});

it.each([
  ['sample:page_demo key=6', 'has no key 6'],
  ['sample:page_demo field=nothing', 'has no field nothing'],
  ['sample:page_demo index=other', 'has no index other'],
  ['sample:page_demo layer=inflated', 'has no layer inflated'],
  ['sample:page_demo key=1 field=c2 follow', 'c2 leads nowhere'],
  ['sample:page_demo page=0 last', 'has no records'],
  ['sample:page_demo toString', 'is no move'],
  ['../orders', 'is no table'],
])('says where the route %j ends', (route, message) => expect(() => place(route)).toThrow(message));
