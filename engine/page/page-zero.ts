/** Page 0: the FSP Header, the first group's descriptors, and after them the encryption info and the SDI root. */
import { cover, isZero, unused, type Field } from '../bytes/field';
import { pageLink } from '../bytes/pointers';
import { struct, u32, u8 } from '../bytes/struct';
import type { BodyDescriber } from './file-header';
import { fspHeader } from './fsp-header';
import type { SpaceFormat } from './space-format';
import { describeEncryptionInfo, ENCRYPTION_INFO_ROOM } from './transform';
import { describeDescriptors, descriptorsEnd } from './xdes';

export const sdiHeader = struct(
  'SDI Header',
  { role: 'header', meaning: "Finds the definitions of this file's tables." },
  {
    version: u32('SDI_VERSION', 'The version of the SDI format.'),
    root: pageLink('SDI_ROOT_PAGE_NO', 'The root of the B+tree that holds the definitions.'),
  },
);

const encryptionProgress = struct(
  'Encryption progress',
  { at: sdiHeader.end, role: 'header', meaning: 'Lets ALTER TABLESPACE … ENCRYPTION go on after a crash.' },
  {
    operation: u8('OPERATION_INFO', '1 while the tablespace is being encrypted, 2 while it is being decrypted.'),
    page: u32('PROGRESS_INFO', 'The last page that was done.'),
  },
);

export const sdiHeaderOffset = (format: SpaceFormat): number => descriptorsEnd(format) + ENCRYPTION_INFO_ROOM;

export const describePageZero: BodyDescriber = (body) => {
  const { page, format, end } = body;
  const tail: Field[] = describeEncryptionInfo(page, format, descriptorsEnd(format));
  const base = sdiHeaderOffset(format);
  if (format.hasSdi) {
    tail.push(sdiHeader.describe(page, base));
    const { start, end: progressEnd } = encryptionProgress;
    if (!isZero(page, base + start, base + progressEnd)) tail.push(encryptionProgress.describe(page, base));
  }
  return [
    fspHeader.describe(page),
    describeDescriptors(body),
    ...cover(tail, descriptorsEnd(format), end, (from, to) =>
      unused(page, from, to, 'Page 0 needs no more.', 'Unused'),
    ),
  ];
};
