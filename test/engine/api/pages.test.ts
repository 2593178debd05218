import fc from 'fast-check';
import { readFileSync, writeFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { failureOf, type OutlineNode } from '../../../engine/api';
import { leaves } from '../../../engine/bytes/field';
import { coverageFaults } from '../../support/coverage';
import { call, changePage, copyOfSample, readRows, sample, withEngine } from '../../support/engine';

// The sample holds rows 1 to 10 at 127, 159, …; row 6 is purged and row 8 is delete-marked.
const demo = { path: sample('page_demo') };

describe('a page', () => {
  it('has the seven parts, the chain and the garbage list', () => {
    const { layers, chain, index } = call('page', { file: demo, page: 3 });
    expect(layers[0].fields.map(({ name, length }) => [name, length])).toEqual([
      ['File Header', 38],
      ['Page Header', 56],
      ['Infimum and supremum', 26],
      ['User records', 320],
      ['Free space', 15930],
      ['Page Directory', 6],
      ['File Trailer', 8],
    ]);
    expect(index).toMatchObject({ name: 'PRIMARY', level: 0, root: true });
    expect(chain!.records.map(({ origin }) => origin)).toEqual([99, 127, 159, 191, 223, 255, 319, 351, 383, 415, 112]);
    expect(chain!.records.filter(({ deleted }) => deleted).map(({ label }) => label)).toEqual(['c1 = 8']);
    expect(chain!.garbage).toMatchObject([{ origin: 287, label: 'c1 = 6' }]);
  });

  it('keeps its headers, chain and directory with no schema, and asks for one', () => {
    const { chain, notices, layers, findings } = call('page', {
      file: { path: copyOfSample('page_demo', { schema: false }) },
      page: 3,
    });
    expect(chain!.records).toHaveLength(11);
    expect(chain!.slots.map(({ origin }) => origin)).toEqual([99, 223, 112]);
    expect(notices).toMatchObject([{ kind: 'schema' }]);
    expect([...findings, ...coverageFaults(layers[0].fields, 16384)]).toEqual([]);
  });

  it('shows the fields of a REDUNDANT record with no schema', () => {
    const { layers } = call('page', { file: { path: copyOfSample('planets', { schema: false }) }, page: 3 });
    expect([...leaves(layers[0].fields)].find(({ name }) => name === 'field 3')?.value).toBe(
      `0x${Buffer.from('Mercury').toString('hex').toUpperCase()}`,
    );
  });

  it('opens with a bad checksum or a looping chain, and marks the fault', () => {
    const path = copyOfSample('page_demo');
    changePage(path, 3, (page) => page.writeInt16BE(127 - 191, 189), { stamp: false });
    const { findings, chain, checksum, layers } = call('page', { file: { path }, page: 3 });
    expect(checksum.state).toBe('invalid');
    expect(findings.map(({ code, offset }) => [code, offset])).toEqual([
      ['checksum', 0],
      ['record-chain-loop', 189],
    ]);
    expect(chain!.records.map(({ origin }) => origin)).toEqual([99, 127, 159, 191]);
    expect(coverageFaults(layers[0].fields, 16384)).toEqual([]);
  });

  it('does not take a compressed file whose space id is lost for the system tablespace', () => {
    const path = copyOfSample('readings');
    const { spaceId } = call('info', { file: { path } });
    changePage(path, 0, (page) => page.fill(0, 34, 42));
    expect(call('info', { file: { path } })).toMatchObject({ kind: 'tablespace', spaceId });
    expect(call('page', { file: { path }, page: 0 }).findings).toMatchObject([{ code: 'space-id' }]);
  });

  it.each(['page_demo', 'planets', 'documents', 'types_dynamic'])(
    'is covered exactly, whatever is done to %s',
    (name) => {
      const path = copyOfSample(name);
      const sound = readFileSync(path);
      const edits = fc.array(
        fc.tuple(fc.oneof(fc.nat(130), fc.nat(700), fc.integer({ min: 16360, max: 16383 })), fc.nat(255)),
        { minLength: 1, maxLength: 6 },
      );
      const property = fc.property(fc.nat(5), edits, (pageNo, changes) => {
        writeFileSync(path, sound);
        changePage(path, pageNo, (page) => changes.forEach(([at, value]) => (page[at] = value)));
        try {
          const { layers } = call('page', { file: { path }, page: pageNo });
          for (const { fields, bytes } of layers) expect(coverageFaults(fields, bytes.length)).toEqual([]);
          readRows({ path });
        } catch (error) {
          if (failureOf(error).kind === 'internal') throw error;
        }
      });
      fc.assert(property, { seed: 7, numRuns: 120 });
    },
  );
});

describe('finding a key in a page', () => {
  const find = (key: string) => call('findInPage', { file: demo, page: 3, key: [key] });

  it('probes the slots, then walks one group', () => {
    const { steps, found } = find('7');
    expect(steps.map(({ kind, origin }) => [kind, origin])).toEqual([
      ['probe', 223],
      ['walk', 255],
      ['walk', 319],
      ['end', 319],
    ]);
    expect(found).toBe(true);
  });

  it('ends on the record that a missing key would follow', () => {
    expect([find('6'), find('0')].map(({ found, steps }) => [found, steps.at(-1)!.origin])).toEqual([
      [false, 255],
      [false, 99],
    ]);
  });

  it('refuses a key that is not of the type', () => {
    expect(() => find('seven')).toThrow(/seven/);
  });
});

describe('the outline', () => {
  const file = { path: sample('orders') };

  it('leads to any page along its path', () => {
    withEngine((run) => {
      let node: OutlineNode | undefined;
      for (const id of run('outlinePath', { file, page: 3 }))
        node = run('outline', { file, parent: node?.id }).find((child) => child.id === id);
      expect(node).toMatchObject({ label: 'Page 3', description: 'INDEX · PRIMARY · level 1', target: { page: 3 } });
    });
  });

  it('names the two segments of each index, and lists their pages', () => {
    const segments = call('outline', { file, parent: 'segments' });
    expect(segments.map(({ label }) => label)).toEqual([
      'PRIMARY non-leaf',
      'PRIMARY leaf',
      'by_customer non-leaf',
      'by_customer leaf',
    ]);
    const lists = call('outline', { file, parent: segments[0].id });
    expect(lists.map(({ label }) => label)).toEqual(['Fragment pages', 'FREE', 'NOT_FULL', 'FULL']);
    expect(call('outline', { file, parent: lists[0].id })).toMatchObject([{ label: 'Page 3' }]);
  });
});
