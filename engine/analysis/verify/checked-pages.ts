import { DamageError, InputError } from '../../bytes/errors';
import { findingFrom, type Report } from '../../bytes/finding';
import { frameFindings } from '../../page/frame-check';
import type { SpaceFormat } from '../../page/space-format';
import { checkStoredPage, decodePage } from '../../page/transform';
import { copiedPages } from '../../space/doublewrite-area';
import type { LoadedPage, Tablespace } from '../../space/tablespace';

const State = { UNSEEN: 0, SOUND: 1, DAMAGED: 2 } as const;

/** A tablespace whose pages have their frame checked and reported the first time that anything reads them. */
export class CheckedPages {
  readonly format: SpaceFormat;
  readonly pageCount: number;
  readonly isCopy: (pageNo: number) => boolean;
  checked = 0;
  private readonly states: Uint8Array;

  constructor(
    readonly space: Tablespace,
    private readonly report: Report,
  ) {
    this.format = space.format;
    this.pageCount = space.pageCount;
    this.states = new Uint8Array(space.pageCount);
    this.isCopy = copiedPages(space);
  }

  isChecked(pageNo: number): boolean {
    return this.states[pageNo] !== State.UNSEEN;
  }

  /** Whether a fault of the page's frame has been reported, so that nothing more need be said of it. */
  isDamaged(pageNo: number): boolean {
    return this.states[pageNo] === State.DAMAGED;
  }

  check(pageNo: number, stored: Buffer): void {
    if (!this.isChecked(pageNo)) this.checkAgain(pageNo, stored);
  }

  checkAgain(pageNo: number, stored: Buffer): void {
    const { format, cipher, spaceId } = this.space;
    this.checked++;
    this.states[pageNo] = State.SOUND;
    // A copy may be of a page of any format, and a torn one is what the doublewrite buffer is for.
    if (this.isCopy(pageNo)) return;
    const verdict = checkStoredPage(stored, format, cipher);
    // This throws the error that names the missing key or algorithm.
    if (verdict.state === 'unchecked') decodePage(stored, format, cipher);
    if (verdict.state === 'unchecked')
      throw new InputError('key', 'The pages are encrypted. Give the keyring with --keyring.');
    if (verdict.state === 'invalid') this.states[pageNo] = State.DAMAGED;
    for (const finding of frameFindings(stored, verdict, { page: pageNo, spaceId })) this.report(finding);
  }

  /** The decoded page, or undefined if it is damaged, which has then been reported. */
  open(pageNo: number, stored = this.space.stored(pageNo)): Buffer | undefined {
    this.check(pageNo, stored);
    if (this.isDamaged(pageNo)) return undefined;
    try {
      return decodePage(stored, this.format, this.space.cipher);
    } catch (error) {
      this.states[pageNo] = State.DAMAGED;
      this.report(findingFrom(error, { page: pageNo, offset: 0, code: 'page-decoding' }));
      return undefined;
    }
  }

  page(pageNo: number, passing = false): Buffer {
    const bytes = this.open(pageNo, this.space.stored(pageNo, passing));
    if (bytes) return bytes;
    throw new DamageError(`Page ${pageNo} is damaged.`, { page: pageNo, code: 'checksum' });
  }

  load(pageNo: number, passing?: boolean): LoadedPage {
    return { bytes: this.page(pageNo, passing) };
  }
}
