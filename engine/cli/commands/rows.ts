import { isatty } from 'node:tty';
import { Option, type Command } from 'commander';
import type { ExportOptions } from '../../api';
import { fileCommand, fileRef, request, threadsOption, wholeNumber, type FileOptions } from '../file-command';
import { conclude, writeData } from '../terminal';

const FORMATS = ['table', 'jsonl', 'csv', 'tsv', 'sql'] as const;

type RowsOptions = FileOptions & Partial<ExportOptions> & { out?: string; force?: boolean; asOf?: string };

/** A file is for a program to read, and must not have its long values cut as a table's are. */
function defaultFormat(out: string | undefined): ExportOptions['format'] {
  return out === undefined
    ? 'table'
    : (FORMATS.find((format) => format !== 'table' && out.toLowerCase().endsWith(`.${format}`)) ?? 'jsonl');
}

export function addRows(program: Command): void {
  fileCommand(program, 'rows', "print a table's rows, in index order")
    .addOption(
      new Option(
        '--format <format>',
        'default: table, which cuts long values; with --out, by its ending or else jsonl',
      ).choices(FORMATS),
    )
    .option('--index <name>', 'read the entries of a secondary index')
    .option('--hidden', 'add invisible and system columns')
    .option('--deleted', 'print only the deleted rows that can be recovered')
    .option('--salvage', 'scan for leaves instead of following the tree; the file may be damaged, or a raw image')
    .option('--doubtful', 'with --salvage, also read stale pages and those with a wrong checksum')
    .option('--space-id <id>', "with --salvage, which of an image's tablespaces", wholeNumber)
    .option('--as-of <trx-id>', 'undo the changes of this transaction id and all higher ones')
    .option('--datadir <dir>', 'with --as-of, where the undo is, if not in the data directory around the file')
    .option('--locate', 'add where each row was found, its page and its offset')
    .option('--raw-csv', 'do not guard CSV values that a spreadsheet would run as formulas')
    .option('--no-create-table', 'leave CREATE TABLE IF NOT EXISTS out of SQL')
    .addOption(threadsOption())
    .option('--out <file>', 'write to a new file')
    .option('--force', 'let --out overwrite a file')
    .action(async (path: string, options: RowsOptions) => {
      const { out, format = defaultFormat(out) } = options;
      // Formats for programs keep the table's own columns unless asked.
      const locate = options.locate ?? (options.deleted && (format === 'table' || format === 'sql'));
      const params = {
        ...options,
        file: fileRef(path, options),
        format,
        locate,
        view: options.asOf === undefined ? undefined : { ids: [], maxTrxId: options.asOf },
        out: out ?? writeData,
        overwrite: options.force,
      };
      conclude(await request('exportRows', params, out !== undefined || !isatty(1)));
    });
}
