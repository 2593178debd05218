import { Command, CommanderError } from 'commander';
import { version } from '../../package.json';
import { failureOf } from '../api';
import { addDiff } from './commands/diff';
import { addHistory } from './commands/history';
import { addInfo } from './commands/info';
import { addPage } from './commands/page';
import { addQuery } from './commands/query';
import { addRecover } from './commands/recover';
import { addRedo } from './commands/redo';
import { addRows } from './commands/rows';
import { addSchema } from './commands/schema';
import { addSql } from './commands/sql';
import { addStats } from './commands/stats';
import { addUndo } from './commands/undo';
import { addVerify } from './commands/verify';
import { Exit, OutputClosed, tell, writeData } from './terminal';

const COMMANDS = [
  addInfo,
  addPage,
  addSchema,
  addSql,
  addQuery,
  addRows,
  addHistory,
  addUndo,
  addRedo,
  addRecover,
  addVerify,
  addStats,
  addDiff,
];

const program = new Command('innodb-explorer')
  .description("Reads the files of MySQL's storage engine, with no server. It never changes them.")
  .version(version)
  .addHelpText('after', '\nExit codes: 0 done, 1 done but with findings, 2 could not run.')
  .exitOverride()
  .configureOutput({
    writeOut: writeData,
    outputError: (text) =>
      tell(
        'error',
        `${text
          .replace(/^error: /, '')
          .trim()
          .replaceAll('\n', ' ')
          .replace(/\.$/, '')}. See --help.`,
      ),
  });
for (const add of COMMANDS) add(program);

program.parseAsync().catch((error: unknown) => {
  if (error instanceof OutputClosed) return;
  if (!(error instanceof CommanderError)) tell('error', failureOf(error).message);
  process.exitCode = error instanceof CommanderError && error.exitCode === 0 ? Exit.DONE : Exit.FAILED;
});
