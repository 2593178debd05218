/** What the pages of the transaction system share: arrays of slots, and names padded with zeros. */
import { unused, type Field } from '../../bytes/field';
import { memberKind, raw, struct, u32, type Member } from '../../bytes/struct';
import { counted } from '../../bytes/words';

export function paddedText(width: number, name: string, meaning: string): Member<string> {
  return memberKind<string>({
    width,
    read: (bytes, at) => bytes.toString('utf8', at, at + width).split('\0')[0],
    write: (writer, bytes, at, text) => writer.writeBytes(bytes, at, Buffer.from(`${text}\0`).subarray(0, width)),
    show: (value) => ({ value }),
  })(name, meaning);
}

export interface SlotArray {
  start: number;
  width: number;
  count: number;
  isEmpty(at: number, slot: number): boolean;
  describe(at: number, slot: number): Field;
}

/** A field for each slot in use, and one for each run of empty slots. */
export function describeSlots(page: Buffer, { start, width, count, isEmpty, describe }: SlotArray): Field[] {
  const fields: Field[] = [];
  const at = (slot: number): number => start + slot * width;
  for (let slot = 0; slot < count; slot++) {
    const first = slot;
    while (slot < count && isEmpty(at(slot), slot)) slot++;
    const run = unused(page, at(first), at(slot), 'Slots that point nowhere.', 'empty slots');
    fields.push(...run.map((field) => ({ ...field, display: counted(slot - first, 'slot') })));
    if (slot < count) fields.push(describe(at(slot), slot));
  }
  return fields;
}

const XID_DATA_LENGTH = 128;

/** The name of an XA transaction. */
export const xid = struct(
  'XID',
  { role: 'value', meaning: 'The name under which the transaction was prepared for a two-phase commit.' },
  {
    formatId: u32('TRX_UNDO_XA_FORMAT', 'The format of the name, chosen by the transaction manager.'),
    globalLength: u32('TRX_UNDO_XA_TRID_LEN', 'The length of the global transaction id.'),
    branchLength: u32('TRX_UNDO_XA_BQUAL_LEN', 'The length of the branch qualifier.'),
    data: raw(XID_DATA_LENGTH, 'TRX_UNDO_XA_XID', 'The global transaction id, then the branch qualifier.'),
  },
);

export type Xid = ReturnType<typeof xid.readAll>;

/** As XA COMMIT takes it. */
export function xidText({ formatId, globalLength, branchLength, data }: Xid): string {
  const literal = (bytes: Buffer): string =>
    /^[ -&(-[\]-~]*$/.test(bytes.toString('latin1')) ? `'${bytes.toString('latin1')}'` : `X'${bytes.toString('hex')}'`;
  const branch = data.subarray(globalLength, globalLength + branchLength);
  return `${literal(data.subarray(0, globalLength))},${literal(branch)},${formatId}`;
}
