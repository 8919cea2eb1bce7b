import type { Fault } from '@trueup/errors';
import type { TableName } from '@trueup/mapping';
import { escapeIdentifier, type Queryable, queryRows } from '@trueup/postgres';
import { qualified } from '../catalog/describe-table';
import type { CheckedTable } from '../interface/server';
import type { SourceServer } from './check-server';

interface PublishedTable extends TableName {
  /** Before Postgres 15 a table is published whole, and these are null. */
  columns: string[] | null;
  rowFilter: string | null;
}

interface Publication {
  isOwned: boolean;
  hasAllTables: boolean;
  hasEveryAction: boolean;
  isViaRoot: boolean;
  hasGenerated: boolean;
  tables: PublishedTable[];
}

export const publicationOptions = ({ publishesGenerated }: SourceServer): string =>
  [
    "publish = 'insert, update, delete, truncate'",
    'publish_via_partition_root = true',
    ...(publishesGenerated ? ['publish_generated_columns = stored'] : []),
  ].join(', ');

/** Catalog columns that older servers lack are read through to_jsonb. */
export async function readPublication(
  source: Queryable,
  name: string,
): Promise<Publication | undefined> {
  const [publication] = await queryRows<Publication>(
    source,
    `SELECT pg_has_role(pubowner, 'USAGE') AS "isOwned", puballtables AS "hasAllTables",
            pubinsert AND pubupdate AND pubdelete AND pubtruncate AS "hasEveryAction",
            pubviaroot AS "isViaRoot", to_jsonb(p) ->> 'pubgencols' IS DISTINCT FROM 'n' AS "hasGenerated",
            ARRAY(SELECT jsonb_build_object('schema', schemaname, 'table', tablename,
                           'columns', to_jsonb(t) -> 'attnames', 'rowFilter', to_jsonb(t) -> 'rowfilter')
                  FROM pg_publication_tables t WHERE t.pubname = p.pubname) AS tables
     FROM pg_publication p WHERE pubname = $1`,
    [name],
  );
  return publication;
}

/** One that was made beforehand may have other readers, so it is not ours to alter. */
export async function publicationFaults(
  source: Queryable,
  name: string,
  tables: CheckedTable[],
  server: SourceServer,
): Promise<Fault[]> {
  const publication = await readPublication(source, name);
  if (!publication) return [];
  const alter = `ALTER PUBLICATION ${escapeIdentifier(name)}`;
  const advice = 'If something else reads it, give this pipeline another name. If not, run:';
  const isEnough =
    publication.hasEveryAction &&
    (publication.isViaRoot || !tables.some(({ isPartitioned }) => isPartitioned)) &&
    (publication.hasGenerated || !tables.some(({ hasGenerated }) => hasGenerated));
  if (!isEnough) {
    const problem = `The source's publication ${name} leaves out changes that the ledger needs.`;
    return [{ problem, advice, sql: `${alter} SET (${publicationOptions(server)});` }];
  }
  return tables.flatMap(({ mapping, columns }) => {
    const table = qualified(mapping.table);
    const part = publication.tables.find((one) => qualified(one) === table);
    const lacking = columns.filter((column) => part?.columns?.includes(column) === false);
    if (!part?.rowFilter && lacking.length === 0) return [];
    return {
      problem: `The source's publication ${name} leaves out ${part?.rowFilter ? 'some rows' : lacking.join(', ')} of ${mapping.name}.`,
      advice,
      sql: `BEGIN; ${alter} DROP TABLE ONLY ${table}; ${alter} ADD TABLE ONLY ${table}; COMMIT;`,
    };
  });
}
