/** The engine words its remedies for the command line. In the editor each of those options is a command. */
import type { Failure } from '../../engine/api/protocol';

export interface Remedy {
  title: string;
  command: `innodb.${string}`;
}

const BY_OPTION: Record<string, Remedy | undefined> = {
  schema: { title: 'Choose Schema…', command: 'innodb.chooseSchema' },
  table: { title: 'Choose Table…', command: 'innodb.chooseTable' },
  root: { title: 'Choose Root Page…', command: 'innodb.chooseRootPage' },
  keyring: { title: 'Choose Keyring…', command: 'innodb.chooseKeyring' },
};

const BY_KIND: Partial<Record<Failure['kind'], Remedy>> = { schema: BY_OPTION.schema, key: BY_OPTION.keyring };

const OPTION =
  / \(--(schema|keyring) FILE[^)]*\)| with --(schema|table|root|keyring)\b|, or name its folder with --datadir/;

/** The message without its option, and the command that stands for the option. */
export function inEditorTerms({ kind, message }: Failure): { message: string; remedy?: Remedy } {
  const [, aside, named] = OPTION.exec(message) ?? [];
  return { message: message.replace(OPTION, ''), remedy: BY_OPTION[aside ?? named] ?? BY_KIND[kind] };
}
