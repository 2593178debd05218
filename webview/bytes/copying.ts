import type { CopyForm } from '../../extension/protocol/messages';
import { host } from '../state/host';
import { update } from '../state/store';
import { copiedValue, hexText } from './field-text';
import type { BytesProps } from './hex-view';
import { rangeOf, resolve } from './selection';

export function copySelection(form: CopyForm, { bytes, fields, selection }: BytesProps): void {
  const path = resolve(fields, selection);
  const [field, range] = [path.at(-1), rangeOf(path, selection)];
  if (!field || !range) return update({ remark: 'Select a byte or a field to copy.' });
  const forms = {
    hex: () => hexText(bytes.subarray(range.start, range.end)),
    value: () => copiedValue(field),
    json: () => JSON.stringify(field, null, 2),
  };
  host.postMessage({ type: 'copy', text: forms[form]() });
}
