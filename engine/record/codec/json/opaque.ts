/** SQL values inside JSON, as the server prints them. */
import { clockTextOfBits, dateTextOfBits, datetimeText, MOST_HOURS, withFraction } from '../calendar';
import { decimalCodec } from '../decimal';
import { invalidValue } from '../fixed-width';

/** Type numbers of the client protocol. */
export const SqlType = { timestamp: 7, date: 10, time: 11, datetime: 12, decimal: 246, varString: 253 };

/** A signed 64-bit number: the bit fields of a packed DATETIME or TIME, then 24 bits of microseconds. */
function temporalText(sqlType: number, data: Buffer): string | undefined {
  if (data.length !== 8) return undefined;
  const value = data.readBigInt64LE();
  const magnitude = value < 0n ? -value : value;
  const whole = Number(magnitude >> 24n);
  const date = dateTextOfBits(Math.floor(whole / 2 ** 17));
  if (sqlType === SqlType.date) return date;
  const text =
    sqlType === SqlType.time
      ? clockTextOfBits(whole % 2 ** 22, MOST_HOURS)
      : datetimeText(date, clockTextOfBits(whole % 2 ** 17));
  return withFraction(text && (value < 0n ? `-${text}` : text), Number(magnitude & 0xffffffn), 6, 6);
}

/** Precision and scale, then the digits as a DECIMAL column has them. */
function decimalText(data: Buffer): string {
  const [precision = 0, scale = 0] = data;
  if (precision === 0 || scale > precision) throw invalidValue('DECIMAL in JSON', data, 0, data.length);
  return decimalCodec({ precision, scale, unsigned: false, zerofill: false }).text(data, 2, data.length);
}

export function opaqueText(sqlType: number, data: Buffer): string {
  switch (sqlType) {
    case SqlType.decimal:
      return decimalText(data);
    case SqlType.date:
    case SqlType.time:
    case SqlType.datetime:
    case SqlType.timestamp: {
      const text = temporalText(sqlType, data);
      if (text === undefined) throw invalidValue('date or time in JSON', data, 0, data.length);
      return `"${text}"`;
    }
    default:
      // The server breaks the lines of its base64 and does not escape the breaks.
      return `"base64:type${sqlType}:${data.toString('base64').replace(/.{76}(?=.)/g, '$&\n')}"`;
  }
}
