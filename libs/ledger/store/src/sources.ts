import type { Catalog } from '@trueup/change-events';
import type { Truncation, Version } from '@trueup/decide';
import type { TableMapping, TableMeaning } from '@trueup/mapping';
import { type Queryable, queryRows } from '@trueup/postgres';
import { SYSTEM_ACTOR } from './audit-log';

export type SourceState = 'current' | 'restating' | 'incomplete' | 'withdrawn';

export interface StoredSource {
  id: number;
  name: string;
  meaning: TableMeaning;
  state: SourceState;
  catalog: Catalog;
  truncatedAt: Version | null;
}

type SourceRecord = Omit<StoredSource, 'truncatedAt'> &
  Record<'lsn' | 'previousCommit' | 'xid', string | null>;

export const bigintOrNull = (text: string | null): bigint | null =>
  text === null ? null : BigInt(text);

export async function loadSources(db: Queryable): Promise<Map<string, StoredSource>> {
  const records = await queryRows<SourceRecord>(
    db,
    `SELECT id, source_table AS name, meaning, state, catalog, truncate_lsn AS lsn,
            truncate_previous_commit AS "previousCommit", truncate_xid AS xid
     FROM sources`,
  );
  return new Map(
    records.map(({ lsn, previousCommit, xid, ...source }) => {
      const truncatedAt: Version | null =
        lsn === null
          ? null
          : {
              position: {
                kind: 'streamed',
                lsn: BigInt(lsn),
                previousCommit: bigintOrNull(previousCommit),
              },
              xid: bigintOrNull(xid),
            };
      return [source.name, { ...source, truncatedAt }];
    }),
  );
}

export async function saveSource(
  db: Queryable,
  { name, meaning }: Pick<TableMapping, 'name' | 'meaning'>,
  state: SourceState,
): Promise<void> {
  await db.query(
    `INSERT INTO sources (source_table, meaning, state) VALUES ($1, $2, $3)
     ON CONFLICT (source_table) DO UPDATE SET meaning = excluded.meaning, state = excluded.state`,
    [name, meaning, state],
  );
}

/** A column whose type has changed is audited, once, however many projectors notice it. */
export async function saveCatalog(db: Queryable, name: string, catalog: Catalog): Promise<void> {
  await db.query(
    `WITH known AS (SELECT id, catalog FROM sources WHERE source_table = $1 FOR UPDATE),
          saved AS (UPDATE sources SET catalog = $2 FROM known WHERE sources.id = known.id)
     INSERT INTO audit_log (actor, action, details)
     SELECT $3, 'schema change', jsonb_build_object('table', $1::text, 'column', key,
              'from', was.value -> 'sqlType', 'to', fresh.value -> 'sqlType')
     FROM known, jsonb_each(known.catalog) was JOIN jsonb_each($2) fresh USING (key)
     WHERE was.value -> 'sqlType' <> fresh.value -> 'sqlType'`,
    [name, catalog, SYSTEM_ACTOR],
  );
}

export async function saveTruncation(
  db: Queryable,
  { source, position, xid }: Truncation,
): Promise<void> {
  await db.query(
    `UPDATE sources SET truncate_lsn = $2, truncate_previous_commit = $3, truncate_xid = $4
     WHERE source_table = $1`,
    [source.name, position.lsn, position.previousCommit, xid],
  );
}
