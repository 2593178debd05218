/** A slot of the doublewrite buffer holds a page of any tablespace, in that tablespace's format. */
import { isZero, unused, type Field } from '../../bytes/field';
import { fileHeader } from '../../page/file-header';
import { PageType } from '../../page/page-type';
import { possibleFormats, type SpaceFormat } from '../../page/space-format';
import { checkStoredPage, type PageCipher } from '../../page/transform';
import { copiedPages } from '../../space/doublewrite-area';
import type { OpenFile } from '../open-file';
import { OtherSpaces } from '../other-spaces';
import type { PageView } from '../protocol';

/** Whose page some bytes are, which decides how they are read. */
export interface PageOwner {
  /** Absent for a copy whose tablespace is not found. */
  file?: OpenFile;
  spaceId: number;
  pageNo: number;
  format: SpaceFormat;
  cipher?: PageCipher;
  /** Set if the bytes are a copy, and tells whether its tablespace is gone for good. */
  copy?: { dropped: boolean };
}

/** With no file to say, the format is the one under which the checksum matches. */
function formatOfCopy(slot: Buffer, own: SpaceFormat): SpaceFormat {
  const fits = (format: SpaceFormat): boolean =>
    format.pageSize === slot.length &&
    isZero(slot, format.physicalSize) &&
    checkStoredPage(slot.subarray(0, format.physicalSize), format).state === 'valid';
  const format = [own, ...possibleFormats()].find(fits) ?? own;
  return { ...format, hasSdi: own.hasSdi };
}

export function ownerOf(file: OpenFile, pageNo: number, stored: Buffer): PageOwner {
  const { space } = file;
  const inPlace = { file, spaceId: space.spaceId, pageNo, format: space.format, cipher: space.cipher };
  if (!file.memo('copied pages', () => copiedPages(space))(pageNo) || isZero(stored)) return inPlace;
  const stated = fileHeader.readAll(stored);
  const isOwnPage = stated.spaceId === 0 && stated.pageNo === pageNo && space.identity.layout === 'tablespace';
  if (isOwnPage || stated.type === PageType.LEGACY_DBLWR) return inPlace;
  const others = OtherSpaces.of(file);
  const found = others.file(stated.spaceId);
  const owner = found && found.space.format.physicalSize <= stored.length ? found : undefined;
  return {
    file: owner,
    spaceId: stated.spaceId,
    pageNo: stated.pageNo,
    format: owner?.space.format ?? formatOfCopy(stored, space.format),
    cipher: owner?.space.cipher,
    copy: { dropped: !owner && others.wasDropped(stated.spaceId) },
  };
}

/** Leads the copy's pointers to its own tablespace, links it to its page, and shows the rest of its slot. */
export function showAsCopy(view: PageView, { spaceId, pageNo }: PageOwner, slot: Buffer): void {
  const original = { spaceId, page: pageNo };
  const lead = (field: Field): Field => {
    const children = field.children?.map(lead);
    if (field.name === fileHeader.pageNo.name)
      return { ...field, link: original, detail: `This is a copy of page ${pageNo} of tablespace ${spaceId}.` };
    return { ...field, children, link: field.link?.page === undefined ? field.link : { spaceId, ...field.link } };
  };
  for (const layer of view.layers) layer.fields = layer.fields.map(lead);
  const [disk] = view.layers;
  disk.fields.push(...unused(slot, disk.bytes.length, slot.length, 'The page is smaller than its slot.', 'Unused'));
  disk.bytes = new Uint8Array(slot);
  view.copyOf = original;
  view.notices.push({
    kind: 'usage',
    message: `This is the doublewrite buffer's copy of page ${pageNo} of tablespace ${spaceId}. FIL_PAGE_OFFSET leads there.`,
  });
  for (const finding of view.findings) finding.page = view.page;
}
