/** What the commands that read a file have in common. */
import { InvalidArgumentError, Option, type Command } from 'commander';
import { Engine, type FileRef, type Method, type Params, type Result } from '../api';
import { drive } from './terminal';

export type FileOptions = Omit<FileRef, 'path'>;

export function wholeNumber(text: string): number {
  if (!/^\d+$/.test(text)) throw new InvalidArgumentError('Give a whole number.');
  return Number(text);
}

export const threadsOption = (): Option =>
  new Option('--threads <n>', 'default: 1 for a small file, else up to 3').argParser(wholeNumber);

export function withFileOptions(command: Command): Command {
  return command
    .option('--schema <file>', "the table's CREATE TABLE (SQL) or .frm file")
    .option('--table <name>', 'which table, where the tablespace or the schema file holds several')
    .option('--root <page>', "the table's root page, in a shared tablespace with no dictionary", wholeNumber)
    .option('--keyring <file>', "MySQL's keyring file or MariaDB's key file");
}

export function fileCommand(program: Command, name: string, description: string): Command {
  return withFileOptions(
    program.command(name).description(description).argument('<file>', 'an .ibd, ibdata or undo file'),
  );
}

export function fileRef(path: string, { schema, table, root, keyring }: FileOptions): FileRef {
  return { path, schema, table, root, keyring };
}

const engine = new Engine();

export function request<M extends Method>(method: M, params: Params<M>, showProgress = true): Promise<Result<M>> {
  return drive(engine.run(method, params), showProgress);
}
