/** The folder that editor tests open: the samples, and damaged or odd copies of them. */
import { copyFileSync, cpSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { obstacleTo } from '../support/availability';
import { corpusCase, unpack } from '../support/corpus';
import { changePage, copyOfSample } from '../support/engine';
import { samplesDir } from '../support/project';
import { tempDir } from '../support/temp';

const PAGE_SIZE = 16384;
const ROOT = 3 * PAGE_SIZE;

export const ODD_NAME = 'données #1 表 100%.ibd';
export const MARKUP_VALUE = '<img src=x onerror=alert(1)>[x](command:innodb.openFile)';
export const MARKUP_COLUMN = '<b id=injected>id</b>';

export const sample = (name: string) => readFileSync(join(samplesDir, name));

/** A sample with some bytes of its root page replaced. Unless `stamp` is false, its checksum fits again. */
export function patched(name: string, offset: number, bytes: Uint8Array, stamp = true): Buffer {
  const path = copyOfSample(name);
  changePage(path, 3, (page) => page.set(bytes, offset), { stamp });
  return readFileSync(path);
}

export function fillWorkspace(): string {
  const folder = tempDir('workspace');
  cpSync(samplesDir, folder, { recursive: true });
  const write = (name: string, bytes: Buffer | string, schema?: Buffer | string) => {
    writeFileSync(join(folder, name), bytes);
    if (schema) writeFileSync(join(folder, name.replace(/ibd$/, 'sql')), schema);
  };
  const [demo, demoSchema] = [sample('page_demo.ibd'), sample('page_demo.sql')];
  write('empty.ibd', '');
  write('foreign.ibd', 'Dear diary, this is no tablespace.\n'.repeat(2000));
  write('cut.ibd', sample('orders.ibd').subarray(0, 4.5 * PAGE_SIZE), sample('orders.sql'));
  write('orphan.ibd', demo);
  write('backup.bin', sample('types_dynamic.ibd'));
  write('changing.ibd', demo, demoSchema);
  write(ODD_NAME, demo, demoSchema);
  // The record at 255 leads back to the one at 159.
  write('looping.ibd', patched('page_demo', 253, Buffer.from([0xff, 0xa0]), false), demoSchema);
  const body = sample('documents.ibd').indexOf('This is line 1 of 3.', ROOT) - ROOT;
  const markupSchema = sample('documents.sql').toString().replaceAll('`id`', `\`${MARKUP_COLUMN}\``);
  write('markup.ibd', patched('documents', body, Buffer.from(MARKUP_VALUE)), markupSchema);
  mkdirSync(join(folder, 'mariadb'));
  write('mariadb/ib_logfile0', `Phys${'\0'.repeat(12)}MariaDB 10.11.6`.padEnd(4096, '\0'));
  if (!obstacleTo('corpus')) addCorpusFiles(folder);
  return folder;
}

function addCorpusFiles(folder: string): void {
  const encrypted = unpack(corpusCase('recorded', 'encrypted-dynamic'));
  copyFileSync(encrypted.file, join(folder, 'encrypted.ibd'));
  cpSync(unpack(corpusCase('recorded', 'history-dynamic')).dir, join(folder, 'datadir'), { recursive: true });
  cpSync(unpack(corpusCase('recorded', 'crash-inserts')).dir, join(folder, 'crashed'), { recursive: true });
  copyFileSync(encrypted.keyring!, join(folder, 'keyring'));
  copyFileSync(unpack(corpusCase('recorded', 'general-tablespace')).file, join(folder, 'general.ibd'));
  copyFileSync(unpack(corpusCase('public', '8.0.40/sakila_actor')).file, join(folder, 'actor.ibd'));
}
