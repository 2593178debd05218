import { run } from '../support/programs';
import { measure, measureCli, race, type Comparison } from './measurement';
import { bigTable, onBothTables } from './tables';

export function verify(): Promise<Comparison[]> {
  return onBothTables(async (file, server, label) => {
    const [ours, peer] = await race(
      3,
      () => measureCli('verify', file),
      () => measure(() => server.query('CHECK TABLE t')),
    );
    return [{ job: `verify, ${label}`, ours, peer: { name: 'CHECK TABLE', ...peer } }];
  });
}

export async function checksums(): Promise<Comparison[]> {
  const { file } = await bigTable();
  const [ours, peer] = await race(
    9,
    () => measureCli('verify', file, '--checksums-only'),
    () => measure(() => run('innochecksum', [file])),
  );
  return [{ job: 'verify --checksums-only', ours, peer: { name: 'innochecksum', ...peer } }];
}
