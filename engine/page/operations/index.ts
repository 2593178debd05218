/**
 * The changes that InnoDB makes to an index page. Redo records address bytes by offset, so each must
 * leave exactly the bytes that the server's does. They change a Buffer and log nothing: applying
 * redo and running a transaction call the same functions.
 *
 * On a REDUNDANT page the format's fields are not consulted (redo does not carry them), except to
 * find a field of a record that has a row version. A page that is not sound throws DamageError.
 */
export { createPage } from './create';
export { deleteListEnd, deleteListStart, deleteRecord } from './delete';
export { heapNumber, imageOf, lastRecord, nextRecord, nthRecord, previousRecord, recordsBefore } from './records';
export { insertRecord, resetDirection, type InsertOptions } from './insert';
export { copyListEnd, copyListStart, copyListToCreatedPage, reorganisePage, type CopyListener } from './copy';
export { dataSize, directoryReserve, emptyPageRoom, heapRoom, roomAfterReorganising } from './room';
export { setDeleteMark, setMinimumMark, updateInPlace, writeField, type FieldUpdate } from './update';
