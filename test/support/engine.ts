import { copyFileSync, existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import {
  Engine,
  finish,
  type ExportOptions,
  type FileRef,
  type Method,
  type Params,
  type Result,
} from '../../engine/api';
import { stampChecksum } from '../../engine/page/checksum';
import { openTablespace } from '../../engine/space/open';
import { samplesDir } from './project';
import { parseJsonLines } from './rows';
import { tempDir } from './temp';

/** Runs several requests on one engine, in this process. */
export function withEngine<T>(use: (call: <M extends Method>(method: M, params: Params<M>) => Result<M>) => T): T {
  const engine = new Engine();
  try {
    return use((method, params) => finish(engine.run(method, params)));
  } finally {
    engine.dispose();
  }
}

export function call<M extends Method>(method: M, params: Params<M>): Result<M> {
  return withEngine((run) => run(method, params));
}

export function exportBytes(file: FileRef, options: ExportOptions) {
  const chunks: Buffer[] = [];
  const summary = call('exportRows', { file, ...options, out: (bytes) => chunks.push(Buffer.from(bytes)) });
  return { ...summary, bytes: Buffer.concat(chunks) };
}

export function readRows(file: FileRef, options: Partial<ExportOptions> = {}) {
  const { bytes, ...summary } = exportBytes(file, { ...options, format: 'jsonl' });
  return { ...summary, rows: parseJsonLines(bytes.toString()) };
}

export const sample = (name: string): string => join(samplesDir, `${name}.ibd`);

/** A copy that a test may damage, with its schema beside it unless `schema` is false. */
export function copyOfSample(name: string, { as = name, schema = true } = {}): string {
  const dir = tempDir('sample');
  copyFileSync(sample(name), join(dir, `${as}.ibd`));
  const sql = join(samplesDir, `${name}.sql`);
  if (schema && existsSync(sql)) copyFileSync(sql, join(dir, `${as}.sql`));
  return join(dir, `${as}.ibd`);
}

/** Changes one page of a file. Unless `stamp` is false the checksum is made right again, so that only the change shows. */
export function changePage(path: string, pageNo: number, change: (page: Buffer) => void, { stamp = true } = {}): void {
  const { format, source } = openTablespace(path);
  source.close();
  const bytes = readFileSync(path);
  const page = bytes.subarray(pageNo * format.physicalSize, (pageNo + 1) * format.physicalSize);
  change(page);
  if (stamp) stampChecksum(page, format);
  writeFileSync(path, bytes);
}
