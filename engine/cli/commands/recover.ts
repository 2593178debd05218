import type { Command } from 'commander';
import type { RecoveryReport } from '../../api';
import { counted, grouped } from '../../bytes/words';
import { request } from '../file-command';
import { aligned, conclude, printJson, printLines } from '../terminal';

function redoLines({ redo }: RecoveryReport): string[] {
  const changed = redo.spaces.map(({ file, applied, covered, pageWrites }) => [
    file,
    ...[applied, covered, pageWrites].map(grouped),
  ]);
  return [
    `Redo: ${counted(redo.miniTransactions, 'mini-transaction')} from the checkpoint at LSN ${redo.checkpoint} to LSN ${redo.end}.`,
    ...(changed.length ? aligned([['File', 'Records applied', 'Already on disk', 'Pages written'], ...changed]) : []),
    ...redo.restored.map(({ file, page }) => `Restored page ${page} of ${file} from the doublewrite buffer.`),
    ...redo.files.map(({ action, file, from }) =>
      action === 'renamed' ? `Renamed ${from} to ${file}.` : `${action === 'created' ? 'Created' : 'Dropped'} ${file}.`,
    ),
    ...redo.skipped.map(({ space, name, records, reason }) => {
      const why = reason === 'dropped' ? 'the log drops it' : 'its file is absent';
      return `Skipped ${counted(records, 'record')} for tablespace ${space}${name ? ` (${name})` : ''}: ${why}.`;
    }),
  ];
}

function rollbackLines({ rollback }: RecoveryReport): string[] {
  if (!rollback) return [];
  const { merged, rolledBack, skipped } = rollback;
  return [
    `Change buffer: merged ${counted(merged.changes, 'change')} into ${counted(merged.pages, 'page')}.`,
    `Rolled back ${counted(rolledBack.length, 'transaction')}.`,
    ...rolledBack.map(
      ({ trxId, changes, tables }) =>
        `  ${trxId}: ${[counted(changes, 'change'), tables.join(', ')].filter(Boolean).join(' to ')}`,
    ),
    ...skipped.map(
      ({ trxId, tableId, records }) =>
        `Skipped ${counted(records, 'undo record')} of transaction ${trxId} for table id ${tableId}: its file is absent.`,
    ),
  ];
}

function reportLines(report: RecoveryReport): string[] {
  return [
    ...redoLines(report),
    ...rollbackLines(report),
    `Wrote ${counted(report.files.length, 'file')} to ${report.out}.`,
  ];
}

export function addRecover(program: Command): void {
  program
    .command('recover')
    .description('write a copy of a crashed data directory with redo applied and open transactions rolled back')
    .argument('<dir>', 'a data directory of MySQL 5.7 or 8.0; it is only read')
    .requiredOption('--out <dir>', 'a new or empty folder for the copy')
    .option('--redo-only', 'neither merge the change buffer nor roll back')
    .option('--keyring <file>', "MySQL's keyring file, for encrypted tablespaces")
    .option('--json', 'print the report as JSON')
    .action(async (path: string, options: { out: string; redoOnly?: boolean; keyring?: string; json?: boolean }) => {
      const { out, redoOnly, keyring } = options;
      const report = await request('recover', { file: { path, keyring }, out, redoOnly });
      if (options.json) printJson(report);
      else printLines(reportLines(report));
      conclude(report);
    });
}
