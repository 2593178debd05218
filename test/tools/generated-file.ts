import { writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { format, resolveConfig } from 'prettier';

/** Writes a table of data under engine/schema, formatted as Prettier wants it. */
export async function writeSchemaData(name: string, data: object): Promise<void> {
  const filepath = fileURLToPath(new URL(`../../engine/schema/${name}`, import.meta.url));
  writeFileSync(filepath, await format(JSON.stringify(data), { ...(await resolveConfig(filepath)), filepath }));
}
