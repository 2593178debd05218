import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { fileHeader } from '../../../engine/page/file-header';
import { parseSpaceFlags } from '../../../engine/page/space-format';
import { BufferPool, diskFiles, FileSpace, Storage, type PoolOptions } from '../../../engine/storage';
import { tempDir } from '../../support/temp';

function setUp(options: Partial<PoolOptions> = {}) {
  const space = new FileSpace(5, parseSpaceFlags(0)!, diskFiles.create(join(tempDir(), 't.ibd')));
  space.extend(1024);
  const clock = { now: 0 };
  const pool = new BufferPool({ capacity: 40, now: () => clock.now, ...options });
  const [{ lru }] = pool.instances;
  const use = (from: number, to: number, times = 1) => {
    for (let pageNo = from; pageNo < to; pageNo++) for (let i = 0; i < times; i++) pool.fetch(space, pageNo);
  };
  const resident = (from: number, to: number) =>
    [...lru.fromTail()].filter(({ pageNo }) => pageNo >= from && pageNo < to).length;
  return { space, pool, lru, clock, use, resident };
}

describe('the buffer pool', () => {
  it.each([
    [1000, 10],
    [0, 0],
  ])('with an old time of %i ms keeps %i of 10 hot pages through a scan', (oldTime, kept) => {
    const { pool, lru, clock, use, resident } = setUp();
    pool.settings.oldTime = oldTime;
    use(500, 560);
    use(0, 10);
    clock.now += 1000;
    use(0, 10);
    use(100, 400, 3);
    expect(resident(0, 10)).toBe(kept);
    expect([lru.length, lru.oldLength]).toEqual([40, 14]);
  });

  it.each([
    [55, 0],
    [56, 64],
  ])('after %i pages of an extent in order reads %i ahead', (count, ahead) => {
    const { space, pool, use, resident } = setUp({ capacity: 2048 });
    new Storage(pool).change((mtr) => fileHeader.writeAll(mtr, mtr.page(space, 127), { prev: 126, next: 128 }));
    pool.flush();
    pool.discard(space);
    use(128 - count, 128);
    expect([resident(128, 1024), pool.counters.readAhead]).toEqual([ahead, ahead]);
  });

  it('reads the rest of an extent at the first miss after 13 of its pages, if asked to', () => {
    const { pool, use, resident } = setUp({ capacity: 2048 });
    pool.settings.randomReadAhead = true;
    use(70, 83);
    expect(resident(64, 128)).toBe(13);
    use(100, 101);
    expect(resident(64, 128)).toBe(64);
  });

  it('spreads extents over its instances, each of whole chunks', () => {
    const { pool, use } = setUp({ capacity: 100, instances: 2, chunkPages: 32 });
    use(0, 64);
    expect(pool.instances.map(({ lru }) => lru.length).sort()).toEqual([0, 64]);
    use(64, 128);
    expect([pool.capacity, pool.counters.evicted]).toEqual([128, 0]);
  });

  it('writes the log before a page, keeps changes through evictions, and shrinks at once', () => {
    const log = { lsn: 100, makeRoom() {}, willChange() {}, append: () => void (log.lsn += 10) };
    let durable = 0;
    const { space, pool, lru } = setUp({ writeAhead: (lsn) => (durable = Math.max(durable, lsn)) });
    pool.observer = ({ kind, frame }) => {
      if (kind === 'written') expect(frame.newestModification).toBeLessThanOrEqual(durable);
    };
    const storage = new Storage(pool, log);
    for (let pageNo = 0; pageNo < 100; pageNo++)
      storage.change((mtr) => mtr.writeUint(mtr.page(space, pageNo), 200, 4, pageNo + 1));
    pool.resize(8);
    expect(lru.length).toBe(8);
    expect(pool.counters.written).toBeGreaterThanOrEqual(92);
    for (let pageNo = 0; pageNo < 100; pageNo++)
      expect(pool.fetch(space, pageNo).bytes.readUInt32BE(200)).toBe(pageNo + 1);
  });

  it('never writes the page of a mini-transaction that failed half-way', () => {
    const { space, pool } = setUp();
    const storage = new Storage(pool);
    storage.change((mtr) => mtr.writeUint(mtr.page(space, 1), 200, 1, 1));
    const failing = () =>
      storage.change((mtr) => {
        mtr.writeUint(mtr.page(space, 1), 200, 1, 2);
        mtr.page(space, 5000);
      });
    expect(failing).toThrow(/beyond the end/);
    pool.flush();
    expect(space.read(1)[200]).toBe(0);
    expect(() => storage.change(() => 0)).toThrow(/beyond the end/);
  });
});
