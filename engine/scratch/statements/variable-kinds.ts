/** How the text of a system variable's value is read. */
import type { Variable } from './variables';

export type Kind = Pick<Variable, 'parse' | 'isFlag'>;

const FLAG_VALUES = new Map(Object.entries({ ON: 1, TRUE: 1, 1: 1, OFF: 0, FALSE: 0, 0: 0 }));

export const flag: Kind = { isFlag: true, parse: (text) => FLAG_VALUES.get(text.toUpperCase()) };

/** As on a server, a number outside the range becomes the nearest within it. */
export const integer = (least: number, greatest: number): Kind => ({
  parse: (text) => (/^-?\d+$/.test(text) ? Math.min(greatest, Math.max(least, Number(text))) : undefined),
});

export const oneOf = (...choices: string[]): Kind => ({
  parse: (text) => choices.find((choice, nth) => choice.toUpperCase() === text.toUpperCase() || `${nth}` === text),
});
