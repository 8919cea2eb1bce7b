import { type Connection, type Queryable, queryOne, queryPages, unnest } from '@trueup/postgres';
import { ADDRESS_COLUMNS, type RowAddress } from './row-record';

export interface RowLink extends RowAddress {
  parent: RowAddress;
}

export async function insertLinks(tx: Connection, links: RowLink[]): Promise<void> {
  if (links.length === 0) return;
  const { given, names, values } = unnest<RowLink>(
    {
      ...ADDRESS_COLUMNS,
      parent_source_id: ['integer', ({ parent }) => parent.sourceId],
      parent_key: ['text', ({ parent }) => parent.key],
    },
    links,
  );
  await tx.query(
    `INSERT INTO row_links (${names}) SELECT * FROM ${given} ON CONFLICT DO NOTHING`,
    values,
  );
}

/** The rows that read from these parents, each with the place of the last of its own among them. */
export function childPages(
  tx: Connection,
  parents: RowAddress[],
): AsyncGenerator<(RowAddress & { place: number })[]> {
  const { given, values } = unnest<[number, RowAddress]>(
    {
      place: ['integer', ([place]) => place],
      source_id: ['integer', ([, { sourceId }]) => sourceId],
      source_key: ['text', ([, { key }]) => key],
    },
    [...parents.entries()],
  );
  return queryPages(
    tx,
    `SELECT child.source_id AS "sourceId", child.source_key AS key, max(place) AS place
     FROM ${given},
     LATERAL (SELECT * FROM row_links
              WHERE parent_source_id = given.source_id AND parent_key = given.source_key OFFSET 0) child
     GROUP BY 1, 2`,
    values,
  );
}

/** The rows that post nothing until their parent arrives. */
export async function countWaitingRows(db: Queryable): Promise<number> {
  const sql =
    "SELECT count(*)::integer AS count FROM source_rows WHERE held_for = 'parent_missing'";
  return (await queryOne<{ count: number }>(db, sql)).count;
}
