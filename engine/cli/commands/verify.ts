import type { Command } from 'commander';
import type { Verdict } from '../../api';
import { counted } from '../../bytes/words';
import { fileCommand, fileRef, request, threadsOption, type FileOptions } from '../file-command';
import { Exit, findingText, printJson, printLines, tell } from '../terminal';

function describe({ pages, findings, findingCount }: Verdict): string[] {
  const listed = findingCount > findings.length ? `, of which the first ${findings.length} are listed` : '';
  return [
    ...findings.map(findingText),
    `${counted(pages, 'page')} checked: ${findingCount ? counted(findingCount, 'finding') : 'no findings'}${listed}.`,
  ];
}

export function addVerify(program: Command): void {
  fileCommand(program, 'verify', 'check checksums, pages, trees, allocation and secondary indexes')
    .option('--checksums-only', 'check only the frame of each page')
    .addOption(threadsOption())
    .option('--json', 'print JSON')
    .action(
      async (path: string, options: FileOptions & { json?: boolean; checksumsOnly?: boolean; threads?: number }) => {
        const verdict = await request('verify', {
          file: fileRef(path, options),
          checksumsOnly: options.checksumsOnly,
          threads: options.threads,
        });
        for (const skipped of verdict.skipped) tell('note', `Skipped: ${skipped}`);
        if (options.json) printJson(verdict);
        else printLines(describe(verdict));
        if (verdict.findingCount > 0) process.exitCode = Exit.FINDINGS;
      },
    );
}
