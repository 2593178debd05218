/** The table model from a .frm file of MySQL 5 or MariaDB. */
import { InputError } from '../../bytes/errors';
import type { Table } from '../../schema/table';
import { addDocumentIds, replaceWithHashIndex } from '../implied-parts';
import { columnsOf } from './columns';
import { indexOf, keysOf } from './keys';
import { joinedId } from './layout';
import { addMariadbParts, refuseUnsupported, typeNamesOf } from './mariadb';
import { optionsOf } from './options';
import { collationWithId, sectionsOf } from './sections';

const isView = (file: Buffer): boolean => file.toString('latin1', 0, 10) === 'TYPE=VIEW\n';

export function isFrm(file: Buffer): boolean {
  return (file[0] === 0xfe && file[1] === 0x01) || isView(file);
}

/** The file holds neither the table's name nor its foreign keys. Throws DamageError or InputError. */
export function tableFromFrm(file: Buffer, name: string): Table {
  if (isView(file)) throw new InputError('schema', 'It is a view, which has no tablespace. Choose one of its tables.');
  const sections = sectionsOf(file);
  const { header, dialect } = sections;
  refuseUnsupported(sections);
  const warnings = new Set<string>();
  const columns = columnsOf(sections, typeNamesOf(sections), warnings);
  const keys = keysOf(sections, columns);
  const options = optionsOf(sections, keys);
  const table: Table = {
    name,
    columns,
    indexes: keys.map((key) => indexOf(key, sections)),
    collation: collationWithId(joinedId(header), sections),
    constraints: [],
    ...options,
    dialect,
    assumptions: [...warnings],
  };
  if (dialect === 'mariadb') addMariadbParts(table, sections);
  // The file lists the hash columns, but not as the virtual columns that they are.
  table.columns = columns.filter(
    ({ name, visibility }) => !(visibility === 'internal' && name.startsWith('DB_ROW_HASH_')),
  );
  for (const index of table.indexes.filter((_, place) => keys[place].hashed)) replaceWithHashIndex(table, index);
  addDocumentIds(table);
  return table;
}
