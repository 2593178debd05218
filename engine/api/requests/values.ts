/** One value in full, and the pages that hold it. */
import { InputError, unlessDamaged } from '../../bytes/errors';
import { ignoreFindings } from '../../bytes/finding';
import { externalReference } from '../../record/external-reference';
import { FieldState } from '../../record/offsets';
import { offPageChain } from '../../space/off-page';
import { RowReader } from '../../space/row';
import type { Handlers } from '../handler';
import { viewedRows } from '../undo-context';
import { decodedPage } from './page-search';

export const valueHandlers: Handlers<'value' | 'offPageChain'> = {
  value({ file }, { page: pageNo, origin, column, view, datadir }) {
    const { tree, page } = decodedPage(file, pageNo);
    const position = tree.layout.fields.findLastIndex(({ name }) => name === column);
    if (position < 0)
      throw new InputError('usage', `${tree.layout.index.name} has no column ${column}. Choose one of its own.`);
    const field = tree.layout.fields[position];
    const reader = viewedRows(file, tree, { view, datadir })?.reader ?? new RowReader(file.space, tree.layout);
    const text = reader.moveTo(page, origin).text(position);
    return { text, form: field.column?.type.name === 'json' ? 'json' : field.codec.form };
  },

  offPageChain({ file }, { page: pageNo, offset }) {
    const { tree, page } = decodedPage(file, pageNo);
    const end = offset + externalReference.byteLength;
    for (const origin of [...page.records(ignoreFindings), ...page.garbage(ignoreFindings)]) {
      const record = unlessDamaged(() => page.locate(tree.offsets, origin));
      const position = record?.ends.findIndex((at, i) => at === end && record.states[i] === FieldState.EXTERNAL) ?? -1;
      const start =
        position >= 0 ? record?.starts[position] : record?.metadataReference === offset ? offset : undefined;
      if (start !== undefined) return offPageChain(file.space, page.bytes.subarray(start, end));
    }
    throw new InputError(
      'usage',
      `No off-page reference starts at byte ${offset} of page ${pageNo}. Select one first.`,
    );
  },
};
