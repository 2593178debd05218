/** From a path to a tablespace, with one clear error for a file that is none. */
import { InputError } from '../bytes/errors';
import { isZero } from '../bytes/field';
import { FIL_NULL } from '../bytes/pointers';
import { readRange, type ByteSource } from '../bytes/source';
import { counted, grouped } from '../bytes/words';
import { fileHeader } from '../page/file-header';
import { possibleFormats } from '../page/space-format';
import { isEncrypted, openCipher } from '../page/transform';
import { identify, type Identity } from './identify';
import { firstPageOfPart, tablespaceSource } from './system-files';
import { Tablespace } from './tablespace';

const OTHER_FILES: [number[], string][] = [
  [[0x1f, 0x8b], 'is compressed with gzip. Unpack it first.'],
  [[0x50, 0x4b, 0x03, 0x04], 'is a zip archive. Unpack it first.'],
  [[0xfe, 0x01], "is a .frm file, which holds only a table's definition. Open the .ibd beside it."],
  [[0xfe, 0xfe, 0x07], 'is a MyISAM index, not an InnoDB file. Only InnoDB tables can be read.'],
  [[0xfe, 0x62, 0x69, 0x6e], 'is a binary log, not an InnoDB file. Read it with mysqlbinlog.'],
];

function whyNotInnoDb(source: ByteSource): string {
  if (source.size === 0) return 'is empty. Copy it again from the data directory.';
  const head = readRange(source, 0, 2 ** 20);
  const other = OTHER_FILES.find(([magic]) => magic.every((byte, at) => head[at] === byte));
  if (other) return other[1];
  if (isZero(head))
    return 'starts with nothing but zeros: the server has not written to it, or it was wiped. Use another copy.';
  if (source.size < fileHeader.end)
    return `has only ${counted(source.size, 'byte')}, which is less than any InnoDB page. Copy it again.`;
  return 'is not an InnoDB file: it holds no sound page. Choose an .ibd, ibdata or undo file.';
}

/** Its slots may be empty or hold smaller pages, so only its name is sure to tell their size. */
function doublewriteIdentity(name: string): Identity | undefined {
  const slotSize = Number(/#ib_(\d+)_\d+\.b?dblwr$/.exec(name)?.[1]);
  const format = possibleFormats().find(({ physicalSize, zipped }) => physicalSize === slotSize && !zipped);
  return format && { layout: 'copies', format: { ...format, hasSdi: true }, spaceId: FIL_NULL, hasPageZero: false };
}

function refuseLaterFile(source: ByteSource, name: string, identity: Identity | undefined): void {
  if (identity && (identity.layout !== 'copies' || identity.spaceId !== 0)) return;
  const remedy = 'Open its first file, ibdata1, in the same folder: that reads on into this one.';
  if (!identity && /ibdata([2-9]|\d\d+)$/.test(name) && source.size > 0 && isZero(readRange(source, 0, 2 ** 20)))
    throw new InputError(
      'file',
      `${name} is named like a later file of a system tablespace, and starts with unused pages. ${remedy}`,
    );
  const first = identity && firstPageOfPart(source, identity.format);
  if (!identity || typeof first !== 'number') return;
  const last = first + Math.floor(source.size / identity.format.physicalSize) - 1;
  const pages = `pages ${grouped(first)} to ${grouped(last)}`;
  throw new InputError('file', `${name} is a later file of a system tablespace: it holds ${pages}. ${remedy}`);
}

export function tablespaceOn(source: ByteSource, name: string, keyring?: string): Tablespace {
  const identity = doublewriteIdentity(name) ?? identify(source);
  refuseLaterFile(source, name, identity);
  if (!identity) throw new InputError('file', `${name} ${whyNotInnoDb(source)}`);
  const { format, hasPageZero, layout } = identity;
  if (source.size < format.physicalSize) {
    const sizes = `${counted(source.size, 'byte')} of the ${counted(format.physicalSize, 'byte')} of its first page`;
    throw new InputError('file', `${name} is cut short: it has only ${sizes}. Copy it again.`);
  }
  const pageZero = readRange(source, 0, format.physicalSize);
  const needsKey = hasPageZero && layout === 'tablespace' && isEncrypted(pageZero, format);
  return new Tablespace(source, identity, needsKey && keyring ? openCipher(pageZero, format, keyring) : undefined);
}

/** The caller closes its `source`. */
export function openTablespace(path: string, keyring?: string): Tablespace {
  const source = tablespaceSource(path);
  try {
    return tablespaceOn(source, path, keyring);
  } catch (error) {
    source.close();
    throw error;
  }
}
