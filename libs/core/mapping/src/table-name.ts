export interface TableName {
  schema: string;
  table: string;
}

const PART = String.raw`("(?:[^"]|"")+"|[^."]+)`;
const QUALIFIED = new RegExp(`^${PART}\\.${PART}$`);

const unquote = (part: string) =>
  part.startsWith('"') ? part.slice(1, -1).replaceAll('""', '"') : part;

/** Reads `schema.table`. Letter case is kept, and quotes are needed only around a dot. */
export function parseTableName(name: string): TableName | undefined {
  const [, schema, table] = QUALIFIED.exec(name) ?? [];
  return schema && table ? { schema: unquote(schema), table: unquote(table) } : undefined;
}

/** The table that a mapping's name stands for. A name that files feed has no schema. */
export const tableOf = (name: string): TableName =>
  parseTableName(name) ?? { schema: '', table: name };
