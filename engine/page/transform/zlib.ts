import { constants, inflateSync } from 'node:zlib';
import { DamageError } from '../../bytes/errors';
import { counted } from '../../bytes/words';

export interface Inflated {
  bytes: Buffer;
  /** How much of the input the stream took. */
  consumed: number;
}

/** Output comes in buffers of up to this size, so that a false limit costs no memory. */
const LARGEST_CHUNK = 2 ** 18;

/** Inflates the zlib stream that opens `input`, to at most `limit` bytes. With `partial`, the stream may be cut short. */
export function inflate(input: Buffer, limit: number, partial = false): Inflated {
  try {
    const { buffer, engine } = inflateSync(input, {
      info: true,
      maxOutputLength: Math.max(1, limit),
      chunkSize: Math.min(limit + constants.Z_MIN_CHUNK, LARGEST_CHUNK),
      finishFlush: partial ? constants.Z_SYNC_FLUSH : constants.Z_FINISH,
    }) as unknown as { buffer: Buffer; engine: { bytesWritten: number } };
    return { bytes: buffer, consumed: engine.bytesWritten };
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    const reason = code === 'ERR_BUFFER_TOO_LARGE' ? `it gives more than ${counted(limit, 'byte')}` : message;
    throw new DamageError(`The zlib stream is broken: ${reason}.`);
  }
}

export function inflateExactly(input: Buffer, size: number): Inflated {
  const inflated = inflate(input, size);
  if (inflated.bytes.length === size) return inflated;
  throw new DamageError(`The zlib stream gives ${counted(inflated.bytes.length, 'byte')} instead of ${size}.`);
}
