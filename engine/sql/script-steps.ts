/** A script as the steps that it is run in: each statement with its place and the comment lines before it. */
import { splitStatements } from './script';
import { positionAt, SCRIPT_START, type Position } from './syntax-error';

export interface CommentLine {
  /** Without the dashes and the space around it: `@connection a`. */
  text: string;
  start: number;
  line: number;
}

export interface ScriptStep {
  comments: CommentLine[];
  /** Without its delimiter. Empty in a last step that holds only the comments at the script's end. */
  text: string;
  start: number;
  end: number;
  position: Position;
}

/** Block comments are matched so that dashes inside them are passed over. */
const COMMENT = /\/\*[^]*?\*\/|(?:--(?=\s|$)|#)([^\n]*)/g;

export function* scriptSteps(script: string): Generator<ScriptStep> {
  let counted = 0;
  let position = SCRIPT_START;
  const advanceTo = (offset: number): Position => {
    position = positionAt(script.slice(counted, offset), offset - counted, position);
    counted = offset;
    return position;
  };
  const step = (from: number, start: number, end: number): ScriptStep => {
    const comments = [...script.slice(from, start).matchAll(COMMENT)]
      .filter((match) => match[1] !== undefined)
      .map((match) => ({ text: match[1].trim(), start: from + match.index, line: advanceTo(from + match.index).line }));
    return { comments, text: script.slice(start, end), start, end, position: advanceTo(start) };
  };
  let previousEnd = 0;
  for (const { start, end } of splitStatements(script)) {
    yield step(previousEnd, start, end);
    previousEnd = end;
  }
  const last = step(previousEnd, script.length, script.length);
  if (last.comments.length > 0) yield last;
}
