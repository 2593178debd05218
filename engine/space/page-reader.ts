import type { SpaceFormat } from '../page/space-format';

/** The pages of one tablespace, as InnoDB works on them. */
export interface PageReader {
  readonly format: SpaceFormat;
  readonly pageCount: number;
  /** Decrypted and inflated. Throws DamageError if the page is outside the file or its checksum is bad. */
  page(pageNo: number): Buffer;
}
