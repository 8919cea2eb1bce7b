import { type Database, queryOne, queryRows } from '@trueup/postgres';
import type { Catalog } from '../interface/catalog';
import { qualified, readColumns, tableExists } from './describe-table';
import { listTables } from './list-tables';
import { sampleTable } from './sample-table';

export const postgresCatalog = (db: Database): Catalog => ({
  databaseName: async () =>
    (await queryOne<{ name: string }>(db, 'SELECT current_database() AS name')).name,
  hasTable: (table) => tableExists(db, table),
  columns: (table) => readColumns(db, table),
  isEmpty: async (table) =>
    (await queryRows(db, `SELECT FROM ${qualified(table)} LIMIT 1`)).length === 0,
  listTables: () => listTables(db),
  sample: (table, columns) => sampleTable(db, table, columns),
});
