import { readFileSync } from 'node:fs';
import { memorySource } from '../../../../engine/bytes/source';
import { typeOfPage } from '../../../../engine/page/frame';
import { offPageDescribers } from '../../../../engine/page/lob';
import { pageLayers } from '../../../../engine/page/transform';
import { tablespaceOn } from '../../../../engine/space/open';
import type { Tablespace } from '../../../../engine/space/tablespace';
import { corpusCase, unpack } from '../../../support/corpus';
import { coverageFaults, unknownRuns } from '../../../support/coverage';

/** Held in memory, so that nothing needs closing. */
export const openFile = (path: string, keyring?: string) =>
  tablespaceOn(memorySource(readFileSync(path)), path, keyring);

export function openRecorded(dir: string): Tablespace {
  const { file, keyring } = unpack(corpusCase('recorded', dir));
  return openFile(file, keyring);
}

export const pageNumbers = (space: Tablespace) => Array.from({ length: space.pageCount }, (_, pageNo) => pageNo);

/** Opens a stored page, and describes its envelopes and, if it is a part of an off-page value, its body. */
export function inspect({ format, cipher }: Tablespace, stored: Buffer) {
  const { layers, checksum, fault } = pageLayers(stored, format, cipher);
  const overlays = layers.flatMap(({ bytes, describe }) =>
    describe ? [{ fields: describe(), size: bytes.length }] : [],
  );
  const complaints = fault ? [fault.message] : [];
  const page = layers.at(-1)!.bytes;
  const describeBody = fault ? undefined : offPageDescribers[typeOfPage(page, format)!];
  if (describeBody) {
    const end = page.length - (format.zipped ? 0 : 8);
    const body = describeBody({ page, pageNo: 0, format, end, report: ({ message }) => complaints.push(message) });
    overlays.push({ fields: [{ name: 'File Header', offset: 0, length: 38 }, ...body], size: end });
  }
  return {
    checksum,
    fault,
    path: layers.map(({ kind }) => kind).join(' '),
    complaints: [...complaints, ...overlays.flatMap(({ fields }) => unknownRuns(fields))],
    coverage: overlays.flatMap(({ fields, size }) => coverageFaults(fields, size)),
  };
}

/** All that is wrong with the pages of a file, and the layers and checksums that they have. */
export function survey(space: Tablespace) {
  const found = { faults: [] as string[], paths: new Set<string>(), algorithms: new Set<string>() };
  for (const pageNo of pageNumbers(space)) {
    const { checksum, path, complaints, coverage } = inspect(space, space.stored(pageNo));
    if (checksum.state === 'empty') continue;
    const faults = [...(checksum.state === 'valid' ? [] : [checksum.state]), ...complaints, ...coverage];
    found.faults.push(...faults.map((fault) => `page ${pageNo}: ${fault}`));
    found.paths.add(path);
    found.algorithms.add(checksum.algorithm!);
  }
  return found;
}
