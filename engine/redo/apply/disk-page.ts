/** What a page on disk is worth to redo. */
import { InputError } from '../../bytes/errors';
import type { SpaceFormat } from '../../page/space-format';
import { pageLayers, type PageCipher } from '../../page/transform';
import { lsnOfPage, RedoPage } from './redo-page';

export interface DiskPage {
  /** Only a record that makes the page afresh can be applied to one that is `empty` or `damaged`. */
  state: 'valid' | 'empty' | 'damaged';
  /** Records that start before this are in it already. */
  lsn: number;
  /** A copy to apply records to; zeros unless the page is valid. */
  open(): RedoPage;
}

/** Throws InputError if the page needs a key or a codec. */
export function diskPage(stored: Buffer, format: SpaceFormat, cipher?: PageCipher): DiskPage {
  const { layers, checksum, fault } = pageLayers(stored, format, cipher);
  if (fault instanceof InputError) throw fault;
  const plain = layers.findLast(({ kind }) => kind !== 'inflated')?.bytes;
  if (plain && !fault && checksum.state === 'valid') {
    return { state: 'valid', lsn: lsnOfPage(plain), open: () => new RedoPage(Buffer.from(plain), format) };
  }
  const open = (): RedoPage => new RedoPage(Buffer.alloc(format.physicalSize), format);
  return { state: checksum.state === 'empty' ? 'empty' : 'damaged', lsn: 0, open };
}
