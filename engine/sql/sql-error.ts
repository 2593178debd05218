import { InputError, type InputErrorKind } from '../bytes/errors';
import { SqlSyntaxError } from './syntax-error';

/** A statement that fails, with the number that MySQL gives the same failure. */
export class SqlError extends InputError {
  constructor(
    readonly errno: number,
    message: string,
    kind: InputErrorKind = 'usage',
  ) {
    super(kind, message);
    this.name = 'SqlError';
  }
}

const PARSE_ERROR = 1064;
const NOT_SUPPORTED_YET = 1235;
const UNKNOWN_ERROR = 1105;

/** SQL that a server would run, and we would only run approximately. */
export function unsupported(what: string, remedy = 'Write the statement without it.'): SqlError {
  return new SqlError(NOT_SUPPORTED_YET, `${what} is not supported. ${remedy}`, 'unsupported');
}

/** MySQL's number for any error that a statement can end with. */
export function errorNumber(error: InputError): number {
  if (error instanceof SqlError) return error.errno;
  if (error instanceof SqlSyntaxError) return PARSE_ERROR;
  return error.kind === 'unsupported' ? NOT_SUPPORTED_YET : UNKNOWN_ERROR;
}
