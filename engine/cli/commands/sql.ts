import { readFileSync } from 'node:fs';
import { isatty } from 'node:tty';
import { Option, type Command } from 'commander';
import { InputError, type ScriptSummary, type StatementOutcome } from '../../api';
import { readSmallFile, unreadable } from '../../bytes/source';
import { counted, shortened, terminalText } from '../../bytes/words';
import { request } from '../file-command';
import { aligned, Exit, printJson, printLines, tell } from '../terminal';

const SCRIPT_LIMIT = 256 * 2 ** 20;

function readScript(path: string | undefined): Buffer {
  if (path !== undefined && path !== '-') return readSmallFile(path, 'a script', SCRIPT_LIMIT);
  if (path === undefined && isatty(0))
    throw new InputError('usage', 'There is no script. Name a file, or pipe SQL to standard input.');
  try {
    return readFileSync(0);
  } catch (error) {
    throw unreadable('standard input', error);
  }
}

export function resultLines(outcome: StatementOutcome): string[] {
  if ('waiting' in outcome) return ['Waiting for a lock.'];
  if ('error' in outcome) return [`ERROR ${outcome.error}: ${outcome.message}`];
  if ('affected' in outcome) return [outcome.affected ? `OK, ${counted(outcome.affected, 'row')} affected.` : 'OK.'];
  const { columns, rows } = outcome;
  const last = rows.length === 1 ? rows[0].at(-1) : undefined;
  // One value of several lines, as SHOW CREATE TABLE gives, reads better whole than in a cell.
  if (last?.includes('\n') && columns.at(-1) === 'Create Table') return last.split('\n');
  const cells = [columns, ...rows].map((row) => row.map((cell) => terminalText(cell ?? 'NULL')));
  const [head, ...body] = aligned(cells);
  const rule = '-'.repeat(body.reduce((widest, line) => Math.max(widest, line.length), head.length));
  return [head, rule, ...body, `(${counted(rows.length, 'row')})`];
}

function printForPeople(outcome: StatementOutcome, sql: string): void {
  const heading = `[${outcome.n}] ${outcome.connection}> ${shortened(sql.slice(0, 1000).replace(/\s+/g, ' '), 100)}`;
  printLines([heading, ...resultLines(outcome), '']);
}

function report({ recovery, crashed, failed }: ScriptSummary): void {
  if (recovery) {
    const rolledBack = counted(recovery.rolledBack.length, 'open transaction');
    tell('note', `The database had crashed. It was recovered first, and ${rolledBack} rolled back.`);
  }
  if (crashed) tell('note', 'The script ends in a crash. The next run recovers the database.');
  if (failed > 0) process.exitCode = Exit.FINDINGS;
}

export function addSql(program: Command): void {
  program
    .command('sql')
    .description('run a script on a scratch database: a MySQL 5.7 data directory that needs no server')
    .argument('<dir>', 'the database; a missing or empty directory gets a new one')
    .argument('[script]', 'a file of SQL statements; by default, standard input')
    .addOption(
      new Option('--format <format>', 'jsonl prints a line for each statement')
        .choices(['text', 'jsonl'])
        .default('text'),
    )
    .addHelpText(
      'after',
      '\nThese lines steer a script:\n  -- @connection NAME\n  -- @purge\n  -- @checkpoint\n  -- @crash',
    )
    .action(async (path: string, scriptPath: string | undefined, { format }: { format: string }) => {
      const each = format === 'jsonl' ? printJson : printForPeople;
      report(await request('scratchScript', { file: { path }, script: readScript(scriptPath), each }, false));
    });
}
