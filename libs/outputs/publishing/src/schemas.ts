import { readdirSync, readFileSync } from 'node:fs';
import { packageFile } from '@trueup/process';

export type SchemaName = 'BillingEvent' | 'FailedEvent';

/** Every version of a schema, oldest first. A released one is never edited: the next is added. */
export function schemaVersions(name: SchemaName): string[] {
  const folder = ['infra', 'schemas', name];
  return readdirSync(packageFile(...folder))
    .filter((file) => file.endsWith('.avsc'))
    .sort((a, b) => a.localeCompare(b, 'en', { numeric: true }))
    .map((file) => readFileSync(packageFile(...folder, file), 'utf8'));
}

export function currentSchema(name: SchemaName): string {
  const schema = schemaVersions(name).at(-1);
  if (schema === undefined) throw new Error(`infra/schemas/${name} holds no schema`);
  return schema;
}
