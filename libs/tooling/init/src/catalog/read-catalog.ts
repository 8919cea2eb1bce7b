import type { Source } from '@trueup/source-postgres';
import type { Table } from './catalog';
import { linkTables } from './link-tables';

/** The user's own tables, linked to their parents. */
export async function readCatalog(source: Source): Promise<Table[]> {
  const tables = (await source.catalog.listTables()).map((table): Table => {
    const name = [table.schema, table.table].map(formatPart).join('.');
    return { ...table, name, links: [], shapes: [] };
  });
  linkTables(tables);
  return tables;
}

const formatPart = (part: string) => (/[."]/.test(part) ? `"${part.replaceAll('"', '""')}"` : part);
