/** A few words on what one record does. */
import { counted } from '../../bytes/words';
import type { Change, SystemValues } from './change';

const by = (system?: SystemValues): string => (system ? `, by transaction ${system.trxId}` : '');

export function summaryOf(change: Change): string {
  switch (change.kind) {
    case 'write-number':
      return `${change.value} at byte ${change.offset}`;
    case 'write-bytes':
    case 'zip-write':
      return `${counted(change.bytes.length, 'byte')} at byte ${change.offset}`;
    case 'insert':
      return `${counted(change.record.tail.length, 'new byte')} after the record at ${change.after}`;
    case 'copy-records':
      return counted(change.records.length, 'record');
    case 'delete':
    case 'mark-minimum':
      return `the record at ${change.origin}`;
    case 'delete-to-end':
      return `the records from ${change.origin} on`;
    case 'delete-from-start':
      return `the records before ${change.origin}`;
    case 'delete-mark':
      return `${change.deleted ? 'marks' : 'unmarks'} the record at ${change.origin}${by(change.system)}`;
    case 'update':
      return `${counted(change.fields.length, 'field')} of the record at ${change.origin}${by(change.system)}`;
    case 'zip-image':
      return `an image of ${counted(change.head.length + change.tail.length, 'byte')}`;
    case 'undo-append':
      return `an undo record of ${counted(change.bytes.length, 'byte')}`;
    case 'undo-create-header':
    case 'undo-reuse-header':
      return `for transaction ${change.trxId}`;
    case 'file-name':
    case 'file-create':
    case 'file-delete':
      return change.path;
    case 'file-rename':
      return `${change.path} → ${change.newPath}`;
    case 'file-extend':
      return `to ${counted(change.offset + change.length, 'byte')}`;
    case 'file-truncate':
    case 'checkpoint':
      return `at LSN ${change.lsn}`;
    case 'index-load':
      return `index ${change.indexId}`;
    case 'auto-increment':
      return `AUTO_INCREMENT of table ${change.tableId} is at ${change.value}`;
    case 'corrupt-indexes':
      return `${counted(change.indexes.length, 'corrupt index', 'corrupt indexes')} of table ${change.tableId}`;
    default:
      return '';
  }
}

/** Where in its page a record acts, if it says. */
export function offsetOf(change: Change): number | undefined {
  if (change.kind === 'file-extend') return undefined;
  if (change.kind === 'insert') return change.after;
  return 'origin' in change ? change.origin : 'offset' in change ? change.offset : undefined;
}
