import { InputError } from '../../bytes/errors';
import type { Finding } from '../../bytes/finding';
import { qualifiedName, rawColumnFindings } from '../../dictionary/catalog';
import { readSchemaFile } from '../../dictionary/schema-file';
import { readSdi, sdiTree } from '../../dictionary/sdi';
import { createTableSql } from '../../schema/create-table';
import type { Handlers } from '../handler';

/** Indents JSON as text: parsing it would round the 64-bit numbers that SDI holds. */
function indented(json: string): string {
  let depth = 0;
  const newline = (change: number): string => `\n${'  '.repeat(Math.min(64, Math.max(0, (depth += change))))}`;
  return json.replace(/"(?:[^"\\]|\\.)*"|\{\}|\[\]|[{}[\],:]/g, (token) => {
    if (token === '{' || token === '[') return token + newline(1);
    if (token === '}' || token === ']') return newline(-1) + token;
    return token === ',' ? token + newline(0) : token === ':' ? ': ' : token;
  });
}

export const schemaHandlers: Handlers<'schema' | 'sdi' | 'schemaTables'> = {
  schema({ file }) {
    const bound = file.chosenEntries().map((entry) => entry.bind());
    const misfit = bound.find((table) => table.misfit)?.misfit;
    if (misfit) throw misfit;
    // The partitions of one table in one file share a definition.
    const statements = new Set(bound.map(({ table }) => `${createTableSql(table).replace(/;?\s*$/, '')};\n`));
    const notes = [...new Set(bound.flatMap((table) => table.notes))];
    return {
      sql: [...statements].join('\n'),
      notes,
      findings: [...file.contents.findings, ...bound.flatMap(rawColumnFindings)],
    };
  },

  sdi({ file }) {
    const { roots, obstacle } = file.contents;
    if (obstacle?.kind === 'key') throw obstacle;
    const tree = sdiTree(file.space, roots);
    if (!tree)
      throw new InputError(
        'usage',
        `${file.ref.path} has no SDI, which only MySQL 8 and later write. Look at its CREATE TABLE instead.`,
      );
    const findings: Finding[] = [];
    const records = readSdi(tree, (finding) => findings.push(finding));
    if (findings.length > 0)
      throw new InputError('file', `The SDI of ${file.ref.path} is damaged: ${findings[0].message}`);
    return `${indented(`[${records.map(({ type, id, json }) => `{"type":${type},"id":${id},"object":${json}}`).join(',')}]`)}\n`;
  },

  schemaTables({ file }, { schema }) {
    const { hasSdi, vendor } = file.space.format;
    return readSchemaFile(schema, { mysql8: hasSdi, vendor }).tables.map(qualifiedName);
  },
};
