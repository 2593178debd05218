import { createHash } from 'node:crypto';
import { createReadStream, rmSync } from 'node:fs';
import { join } from 'node:path';
import { tempDir } from '../support/temp';
import { measure, measureCli, race, type Comparison } from './measurement';
import { onBothTables } from './tables';

async function digest(path: string): Promise<string> {
  const hash = createHash('sha1');
  for await (const chunk of createReadStream(path)) hash.update(chunk);
  return hash.digest('hex');
}

export function exportRows(): Promise<Comparison[]> {
  const folder = tempDir();
  const fresh = (name: string): string => (rmSync(join(folder, name), { force: true }), join(folder, name));
  return onBothTables(async (file, server, label) => {
    const exportAs = (format: string) => () => measureCli('rows', file, '--format', format, '--out', fresh(format));
    const outfile = () => {
      const path = fresh('peer');
      return measure(() => server.query(`SELECT * FROM t INTO OUTFILE '${path}'`));
    };
    const [tsv, peer] = await race(3, exportAs('tsv'), outfile);
    const [ours, theirs] = [await digest(join(folder, 'tsv')), await digest(join(folder, 'peer'))];
    if (ours !== theirs) throw new Error("Our export differs from the server's.");
    const [jsonl, sql] = await race(1, exportAs('jsonl'), exportAs('sql'));
    ['tsv', 'peer', 'jsonl', 'sql'].forEach(fresh);
    return Object.entries({ tsv, jsonl, sql }).map(([format, ours]) => ({
      job: `rows --format ${format}, ${label}`,
      ours,
      peer: { name: 'SELECT … INTO OUTFILE', ...peer },
    }));
  });
}
