/** The 20 bytes that end a column whose value lies on other pages. */
import { isZero, type Field } from '../bytes/field';
import { FIL_NULL, pageLink } from '../bytes/pointers';
import { bitField, struct, u32 } from '../bytes/struct';
import { counted } from '../bytes/words';

const layout = struct(
  'external reference',
  { role: 'pointer', meaning: 'Says where the rest of this value lies, and how long it is.' },
  {
    spaceId: u32('BTR_EXTERN_SPACE_ID', 'The tablespace that holds the off-page part.'),
    page: pageLink('BTR_EXTERN_PAGE_NO', 'The first page of the off-page part.'),
    offsetOrVersion: u32(
      'BTR_EXTERN_OFFSET',
      "Where the part's header starts on that page or, if it is a LOB_FIRST or ZLOB_FIRST page, which version of the value is meant.",
    ),
    disowned: bitField(
      1,
      'BTR_EXTERN_OWNER_FLAG',
      'Set when another record owns the value, so that purging this one must not free it.',
    ),
    inherited: bitField(
      1,
      'BTR_EXTERN_INHERITED_FLAG',
      'Set when the value came from an earlier version of the row, so that a rollback must not free it.',
    ),
    beingModified: bitField(1, 'BTR_EXTERN_BEING_MODIFIED_FLAG', 'Set while the value is being written.'),
    lengthHigh: bitField(29, 'BTR_EXTERN_LEN (high bits)', 'Always 0, since no value reaches 4 GiB.'),
    length: u32('BTR_EXTERN_LEN', 'How many bytes of the value are off-page, before any compression.', (length) => ({
      display: counted(length, 'byte'),
    })),
  },
);

function describe(bytes: Buffer, base = 0): Field {
  const field = layout.describe(bytes, base);
  const { page, length } = layout.readAll(bytes, base);
  if (isZero(bytes, base, base + layout.byteLength)) {
    return { ...field, display: 'all zero', detail: 'The value has not been written yet, or its record was removed.' };
  }
  if (page === FIL_NULL) return { ...field, display: 'freed', detail: "The value's pages have been freed." };
  return { ...field, display: `${counted(length, 'byte')} from page ${page} on`, link: { page } };
}

/** Its base is the column's end less `byteLength`. */
export const externalReference: typeof layout = { ...layout, describe };

export type ExternalReference = ReturnType<typeof layout.readAll>;
