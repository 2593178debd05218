import { createHash } from 'node:crypto';
import { createReadStream, rmSync } from 'node:fs';
import { join } from 'node:path';
import { tempDir } from '../support/temp';
import { measure, measureCli, race, type Comparison } from './measurement';
import { bigTable, startBenchServer } from './tables';

async function digest(path: string): Promise<string> {
  const hash = createHash('sha1');
  for await (const chunk of createReadStream(path)) hash.update(chunk);
  return hash.digest('hex');
}

export async function exportTsv(): Promise<Comparison[]> {
  const { datadir, file } = await bigTable();
  const [ourFile, peerFile] = [join(tempDir(), 'ours.tsv'), join(tempDir(), 'peer.tsv')];
  const server = await startBenchServer(datadir);
  const [ours, peer] = await race(
    3,
    () => {
      rmSync(ourFile, { force: true });
      return measureCli('rows', file, '--format', 'tsv', '--out', ourFile);
    },
    () => {
      rmSync(peerFile, { force: true });
      return measure(() => server.query(`SELECT * FROM t INTO OUTFILE '${peerFile}'`));
    },
  ).finally(server.stop);
  if ((await digest(ourFile)) !== (await digest(peerFile))) throw new Error("Our export differs from the server's.");
  return [{ job: 'rows --format tsv, 1 GB', ours, peer: { name: 'SELECT … INTO OUTFILE', ...peer } }];
}
