import { FIL_NULL } from '../../bytes/pointers';
import { ROW_ID_INDEX } from '../../record/layout';
import { indexOptionsSql } from '../../schema/clause-sql';
import type { Column, Index, IndexRoot, KeyPart } from '../../schema/table';
import { prefixOfKeyPart } from '../server-field';
import type { SdiNode } from './node';

const KINDS: Record<number, Index['kind']> = { 1: 'primary', 2: 'unique', 3: 'plain', 4: 'fulltext', 5: 'spatial' };
const ALGORITHMS: Record<number, string> = { 2: 'BTREE', 3: 'RTREE', 4: 'HASH' };
const DESCENDING = 3;
const NO_LENGTH = 0xffffffff;

/** The table's columns by their place in the document; a system column leaves a gap. */
export type ColumnsByPlace = (Column | undefined)[];

export function indexOf(node: SdiNode, columns: ColumnsByPlace, tableBlockSize: number | undefined): Index {
  const name = node.text('name');
  const kind = node.choice('type', KINDS);
  const elements = node.list('elements');
  if (elements.length === 0) throw node.wrong('elements', 'a list of at least one column');
  if (node.flag('hidden')) {
    if (name === 'PRIMARY') return { ...ROW_ID_INDEX };
    return { name, kind, parts: [{ column: elements[0].choice('column_opx', columns) }], internal: true };
  }
  const parts = elements.filter(isDeclared).map((part) => keyPartOf(part, columns, kind));
  if (parts.length === 0) throw node.wrong('elements', 'a list with a declared column');
  const properties = node.properties('options');
  const blockSize = properties.number('block_size');
  const options = {
    algorithm: node.flag('is_algorithm_explicit', false) ? ALGORITHMS[node.number('algorithm')] : undefined,
    keyBlockSize: blockSize === tableBlockSize ? undefined : blockSize,
    parser: properties.text('parser_name'),
    comment: node.text('comment', ''),
    invisible: !node.flag('is_visible', true),
  };
  return { name, kind, parts, options: indexOptionsSql(options, 'mysql8') };
}

/** InnoDB's additions have no length, and before 8.0.13 nothing else tells them apart. */
function isDeclared(element: SdiNode): boolean {
  return !element.flag('hidden', element.number('length') === NO_LENGTH);
}

function keyPartOf(element: SdiNode, columns: ColumnsByPlace, kind: Index['kind']): KeyPart {
  const column = element.choice('column_opx', columns);
  return {
    column,
    prefix: prefixOfKeyPart(column, element.number('length'), kind),
    descending: element.number('order') === DESCENDING || undefined,
  };
}

/** From an index of a table or of a partition. A FULLTEXT index has no tree here. */
export function rootOf(node: SdiNode): IndexRoot | undefined {
  const data = node.properties('se_private_data');
  const indexId = data.bigint('id');
  const page = data.number('root');
  if (indexId === undefined || page === undefined || page === FIL_NULL) return undefined;
  return { indexId, page, spaceId: data.number('space_id') };
}
