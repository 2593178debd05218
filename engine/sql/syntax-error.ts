import { InputError } from '../bytes/errors';

/** A place in a script. Both numbers count from 1. */
export interface Position {
  line: number;
  column: number;
}

export const SCRIPT_START: Position = { line: 1, column: 1 };

/** The position of `offset` in a text that begins at `origin`. */
export function positionAt(text: string, offset: number, origin = SCRIPT_START): Position {
  let { line } = origin;
  let lineStart = 1 - origin.column;
  for (let at = text.indexOf('\n'); at >= 0 && at < offset; at = text.indexOf('\n', at + 1)) {
    line++;
    lineStart = at + 1;
  }
  return { line, column: offset - lineStart + 1 };
}

/** SQL that breaks the grammar. */
export class SqlSyntaxError extends InputError {
  constructor(
    readonly problem: string,
    readonly position: Position,
  ) {
    super('usage', `Line ${position.line}, column ${position.column}: ${problem}. Correct the SQL there.`);
    this.name = 'SqlSyntaxError';
  }
}
