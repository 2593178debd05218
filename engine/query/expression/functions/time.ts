/** Date and time functions. The time zone is UTC. */
import { unsupported } from '../../../sql/sql-error';
import type { QueryContext } from '../../context';
import { toDuration, toMoment } from '../../values/conversion';
import { Decimal } from '../../values/decimal';
import { clockAt, dateText, dayNumber, daysInMonth, durationText, hasZeroPart } from '../../values/temporal';
import { MICROSECONDS_PER_DAY, momentAt, momentText, timeOfDay, type Moment } from '../../values/temporal';
import {
  DATE,
  INTEGER,
  isTemporal,
  scaleOf,
  TEXT,
  type SqlType,
  type TemporalType,
  type Value,
} from '../../values/value';
import { converted, whenPresent, type Builder, type Functions, type Term } from '../term';
import { asDecimal } from './arithmetic';

/** TO_DAYS of 1 January 1970. */
const EPOCH_DAY = 719528;
const LAST_SECOND = 2 ** 31 - 1;

function asMoment(term: Term): () => Moment | null | undefined {
  const moment = toMoment(term.type);
  return converted(term, (value) => moment(value)?.value);
}

export function temporalText(moment: Moment, { kind, fraction }: TemporalType): string {
  if (kind === 'time') return durationText(timeOfDay(moment), fraction);
  return kind === 'date' ? dateText(moment) : momentText(moment, fraction);
}

const current =
  (kind: TemporalType['kind']): Builder =>
  ([digits], context) => {
    const type = { kind, fraction: Math.min(6, Number(digits?.evaluate() ?? 0)) };
    return { type, evaluate: () => temporalText(momentAt(0, Math.round(context.now() * 1000))!, type) };
  };

const ofDate =
  (compute: (moment: Moment) => Value, type: SqlType = INTEGER): Builder =>
  ([arg]) => ({ type, nullable: true, evaluate: whenPresent([asMoment(arg)], compute) });

/** For what only a day of the calendar has. */
const ofDay = (compute: (days: number) => number): Builder =>
  ofDate((moment) => (hasZeroPart(moment) ? null : compute(dayNumber(moment))));

const ofClock =
  (part: 'hour' | 'minute' | 'second' | 'microsecond'): Builder =>
  ([arg]) => {
    const evaluate = whenPresent([converted(arg, toDuration(arg.type))], ({ value }) => clockAt(Math.abs(value))[part]);
    return { type: INTEGER, nullable: true, evaluate };
  };

const MONTHS: Record<string, number> = { MONTH: 1, QUARTER: 3, YEAR: 12 };
const MICROSECONDS: Record<string, number> = {
  MICROSECOND: 1,
  SECOND: 1e6,
  MINUTE: 60e6,
  HOUR: 3600e6,
  DAY: MICROSECONDS_PER_DAY,
  WEEK: 7 * MICROSECONDS_PER_DAY,
};

function moved(moment: Moment, amount: Decimal, unit: string): Moment | undefined {
  if (hasZeroPart(moment)) return undefined;
  if (unit in MONTHS) {
    const months = moment.year * 12 + moment.month - 1 + Number(amount.rounded(0).units) * MONTHS[unit];
    const [year, month] = [Math.floor(months / 12), (months % 12) + 1];
    return year < 0 || year > 9999
      ? undefined
      : { ...moment, year, month, day: Math.min(moment.day, daysInMonth(year, month)) };
  }
  const total =
    unit === 'SECOND' ? amount.rounded(6, 'toward-zero').units : amount.rounded(0).units * BigInt(MICROSECONDS[unit]);
  const day = BigInt(MICROSECONDS_PER_DAY);
  return momentAt(dayNumber(moment) + Number(total / day), timeOfDay(moment) + Number(total % day));
}

const adding =
  (negative: boolean): Builder =>
  ([date, amount, unitArg], context) => {
    const unit = unitArg.evaluate() as string;
    if (!Object.hasOwn(MONTHS, unit) && !Object.hasOwn(MICROSECONDS, unit))
      throw unsupported(`The interval unit ${unit}`, 'Add its parts one by one.');
    const keepsDate = !(MICROSECONDS[unit] < MICROSECONDS_PER_DAY);
    const added = unit === 'MICROSECOND' ? 6 : unit === 'SECOND' ? Math.min(6, scaleOf(amount.type) ?? 6) : 0;
    const own = isTemporal(date.type) ? date.type : undefined;
    const type: TemporalType | undefined =
      own && (own.kind === 'date' && keepsDate ? DATE : { kind: 'datetime', fraction: Math.max(own.fraction, added) });
    const evaluate = whenPresent([asMoment(date), asDecimal(amount, context)], (moment, count) => {
      const result = moved(moment, negative ? count.negated() : count, unit);
      if (!result || type) return result && temporalText(result, type!);
      // From a string comes a string, in the form that it had.
      const isDate = keepsDate && `${date.evaluate()}`.trim().length <= 10;
      return isDate ? dateText(result) : momentText(result, result.microsecond ? 6 : 0);
    });
    return { type: type ?? TEXT, nullable: true, evaluate };
  };

const dateDifference: Builder = (args) => ({
  type: INTEGER,
  nullable: true,
  evaluate: whenPresent([asMoment(args[0]), asMoment(args[1])], (a, b) =>
    hasZeroPart(a) || hasZeroPart(b) ? null : dayNumber(a) - dayNumber(b),
  ),
});

const unixTimestamp: Builder = ([arg], context: QueryContext) => {
  if (!arg) return { type: INTEGER, evaluate: () => Math.floor(context.now() / 1000) };
  const written = arg.constant ? (/\.(\d{1,6})/.exec(`${arg.evaluate()}`)?.[1].length ?? 0) : 6;
  const scale = scaleOf(arg.type) ?? written;
  const evaluate = whenPresent([asMoment(arg)], (moment) => {
    const microseconds = dayNumber(moment) * MICROSECONDS_PER_DAY + timeOfDay(moment);
    const valid = hasZeroPart(moment) || microseconds < 0 || microseconds / 1e6 >= LAST_SECOND + 1 ? 0 : microseconds;
    return scale > 0 ? new Decimal(BigInt(valid), 6) : Math.floor(valid / 1e6);
  });
  return { type: scale > 0 ? { kind: 'decimal', scale } : INTEGER, nullable: true, evaluate };
};

const fromUnixTime: Builder = ([arg, format], context) => {
  if (format) throw unsupported('FROM_UNIXTIME with a format');
  const fraction = Math.min(6, scaleOf(arg.type) ?? 6);
  const evaluate = whenPresent([asDecimal(arg, context)], (seconds) => {
    const microseconds = Number(seconds.rounded(6).units);
    return microseconds < 0 || microseconds / 1e6 >= LAST_SECOND + 1
      ? null
      : momentText(momentAt(0, microseconds)!, fraction);
  });
  return { type: { kind: 'datetime', fraction }, nullable: true, evaluate };
};

const named = (names: string, entry: Functions[string]): Functions =>
  Object.fromEntries(names.split(' ').map((name) => [name, entry]));
const weekday = (days: number): number => (((days + 3) % 7) + 7) % 7;

export const time: Functions = {
  ...named('now current_timestamp localtime localtimestamp utc_timestamp sysdate', [0, 1, current('datetime')]),
  ...named('curdate current_date utc_date', [0, 0, current('date')]),
  ...named('curtime current_time utc_time', [0, 1, current('time')]),
  ...named('day dayofmonth', [1, 1, ofDate(({ day }) => day)]),
  date: [1, 1, ofDate(dateText, DATE)],
  year: [1, 1, ofDate(({ year }) => year)],
  quarter: [1, 1, ofDate(({ month }) => Math.ceil(month / 3))],
  month: [1, 1, ofDate(({ month }) => month)],
  weekday: [1, 1, ofDay(weekday)],
  dayofweek: [1, 1, ofDay((days) => weekday(days + 1) + 1)],
  to_days: [1, 1, ofDay((days) => days + EPOCH_DAY)],
  hour: [1, 1, ofClock('hour')],
  minute: [1, 1, ofClock('minute')],
  second: [1, 1, ofClock('second')],
  microsecond: [1, 1, ofClock('microsecond')],
  date_add: [3, 3, adding(false)],
  date_sub: [3, 3, adding(true)],
  datediff: [2, 2, dateDifference],
  unix_timestamp: [0, 1, unixTimestamp],
  from_unixtime: [1, 2, fromUnixTime],
};
