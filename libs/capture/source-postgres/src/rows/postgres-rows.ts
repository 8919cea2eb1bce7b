import type { Context } from '@trueup/host';
import type { Database } from '@trueup/postgres';
import type { Rows } from '../interface/rows';
import { rereadRows, visitKeys } from './reread-rows';
import { SourceTable } from './source-table';
import { summarizeTable } from './summarize-table';
import { takeSnapshot } from './take-snapshot';

export const postgresRows = (db: Database, context: Context): Rows => ({
  async table(mapping) {
    const table = await SourceTable.describe(db, mapping);
    return {
      mapping,
      read: (keys) => rereadRows(db, table, keys),
      visitKeys: (visit) => visitKeys(db, table, visit),
    };
  },
  summarize: (config, mapping, sampleRows) => summarizeTable(db, config, mapping, sampleRows),
  inSnapshot: (range, work) => takeSnapshot(db, context.config, range, work),
});
