import type { Command } from 'commander';
import type { UndoLine } from '../../api';
import { shortened, terminalText } from '../../bytes/words';
import { keyringOption, request } from '../file-command';
import { conclude, writeData } from '../terminal';

const BATCH = 200;

function valuesText(values: UndoLine['key'] = {}): string {
  return Object.entries(values)
    .map(([name, value]) => `${name} = ${shortened(value ?? 'NULL', 40)}`)
    .join(', ');
}

function lineText({ trxId, state, undoNo, type, table, tableId, key, old, page, offset }: UndoLine): string {
  const cells = [
    `trx ${trxId}`.padEnd(11),
    state.padEnd(8),
    `#${undoNo}`.padEnd(6),
    type.replace('TRX_UNDO_', '').padEnd(13),
    `${page}:${offset}`.padEnd(11),
    table ?? `table ${tableId}`,
    valuesText(key),
    old ? `was ${valuesText(old)}` : '',
  ];
  return terminalText(cells.join('  ').trimEnd());
}

export function addUndo(program: Command): void {
  program
    .command('undo')
    .description('list undo records: the history in commit order, then open and cached logs')
    .argument('<path>', 'a data directory, its ibdata1 or an undo tablespace')
    .option('--datadir <dir>', "where the tables' files are, if not beside the undo")
    .addOption(keyringOption())
    .option('--json', 'print a line of JSON for each record')
    .action(
      async (path: string, { keyring, datadir, json }: { keyring?: string; datadir?: string; json?: boolean }) => {
        const lines: string[] = [];
        const flush = (): void => writeData(lines.splice(0).join(''));
        const each = (line: UndoLine): void => {
          if (lines.push(`${json ? JSON.stringify(line) : lineText(line)}\n`) >= BATCH) flush();
        };
        const summary = await request('undoRecords', { file: { path, keyring }, datadir, each }, false);
        flush();
        conclude({
          ...summary,
          notes: summary.records ? summary.notes : ['There is no undo record.', ...summary.notes],
        });
      },
    );
}
