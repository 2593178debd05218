/** The overlays of the pages that hold off-page values. */
import { cover, group, unused, type Field } from '../../bytes/field';
import { FIL_NULL } from '../../bytes/pointers';
import { counted } from '../../bytes/words';
import { fileHeader, type BodyDescriber, type PageBody } from '../file-header';
import type { PageTypeName } from '../page-type';
import { dataField, measuredData, PLAIN_DATA, ZLIB_DATA } from './data';
import { describeFragmentPage } from './fragment-page';
import {
  blobHeader,
  bodyEnd,
  dataHeader,
  endBeforeZeros,
  entryPageHeader,
  fragmentEntry,
  LOB_FIRST_DATA,
  lobEntry,
  lobFirstHeader,
  zlobEntry,
  zlobFirstAreas,
  zlobFirstHeader,
} from './layout';

type Entry = typeof lobEntry | typeof zlobEntry | typeof fragmentEntry;

function describeEntry(page: Buffer, entry: Entry, at: number): Field {
  const field = entry.describe(page, at);
  const values = entry.readAll(page, at);
  if (values.page === FIL_NULL || values.page === 0) return { ...field, display: 'not in use' };
  const display =
    'lobVersion' in values
      ? `${counted(values.length, 'byte')} from page ${values.page}, version ${values.lobVersion}`
      : `${counted(values.count, 'fragment')} on page ${values.page}`;
  return { ...field, display, label: `entry for page ${values.page}`, link: { page: values.page } };
}

/** As many entries as fit between `start` and `end`. */
function describeEntries(page: Buffer, entry: Entry, start: number, end: number): Field {
  const length = Math.floor((end - start) / entry.byteLength);
  const entries = Array.from({ length }, (_, index) => describeEntry(page, entry, start + index * entry.byteLength));
  return group(entry === fragmentEntry ? 'Fragment entries' : 'Index entries', entries, {
    role: 'directory',
    meaning: 'Room for entries. Their order comes from the lists that they are on, not from their place here.',
    display: counted(length, 'entry', 'entries'),
  });
}

/** Makes a describer from one that leaves out the unused room. */
const filled =
  (describe: (body: PageBody) => Field[]): BodyDescriber =>
  (body) =>
    cover(describe(body), fileHeader.end, body.end, (from, to) =>
      unused(body.page, from, to, 'Room that this value does not need. No other value may use it.'),
    );

const blob = filled((body) => [
  blobHeader.describe(body.page),
  ...measuredData(body, blobHeader.length, blobHeader.end, PLAIN_DATA),
]);

const zblob = filled(({ page, end }) => {
  const streamEnd = fileHeader.next.read(page) === FIL_NULL ? endBeforeZeros(page) : end;
  return dataField(fileHeader.end, Math.min(streamEnd, end) - fileHeader.end, ZLIB_DATA);
});

const lobFirst = filled((body) => [
  lobFirstHeader.describe(body.page),
  describeEntries(body.page, lobEntry, lobFirstHeader.end, LOB_FIRST_DATA),
  ...measuredData(body, lobFirstHeader.length, LOB_FIRST_DATA, PLAIN_DATA),
]);

const zlobFirst = filled((body) => {
  const { fragmentEntries, data } = zlobFirstAreas(body.page);
  return [
    zlobFirstHeader.describe(body.page),
    describeEntries(body.page, zlobEntry, zlobFirstHeader.end, fragmentEntries),
    describeEntries(body.page, fragmentEntry, fragmentEntries, data),
    ...measuredData(body, zlobFirstHeader.length, data, ZLIB_DATA),
  ];
});

const dataPage = (meaning: string): BodyDescriber =>
  filled((body) => [dataHeader.describe(body.page), ...measuredData(body, dataHeader.length, dataHeader.end, meaning)]);

const entryPage = (entry: Entry): BodyDescriber =>
  filled(({ page }) => [
    entryPageHeader.describe(page),
    describeEntries(page, entry, entryPageHeader.end, bodyEnd(page)),
  ]);

export const offPageDescribers: Partial<Record<PageTypeName, BodyDescriber>> = {
  BLOB: blob,
  SDI_BLOB: blob,
  ZBLOB: zblob,
  ZBLOB2: zblob,
  SDI_ZBLOB: zblob,
  LOB_FIRST: lobFirst,
  LOB_INDEX: entryPage(lobEntry),
  LOB_DATA: dataPage(PLAIN_DATA),
  ZLOB_FIRST: zlobFirst,
  ZLOB_DATA: dataPage(ZLIB_DATA),
  ZLOB_INDEX: entryPage(zlobEntry),
  ZLOB_FRAG: filled(describeFragmentPage),
  ZLOB_FRAG_ENTRY: entryPage(fragmentEntry),
};
