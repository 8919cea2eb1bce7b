import { type Columns, type Connection, type Queryable, queryRows, unnest } from '@trueup/postgres';
import { bigintOrNull } from './sources';

export interface PartitionId {
  topic: string;
  partition: number;
}

/** How far a partition has been applied. */
export interface Progress extends PartitionId {
  nextOffset: bigint;
  lastTimestamp: bigint | null;
  committedAt: string | null;
  commitLsn: bigint | null;
}

export interface Halt {
  cause: string;
  detail: string;
}

export interface StoredOffset extends Progress {
  owner: string | null;
  halt: Halt | null;
  idleSeconds: number;
}

/** The partition has a new owner, or its offset is not where this consumer left it. */
export class FencedOut extends Error {
  constructor() {
    super('Another consumer has taken over a partition');
  }
}

const ID_COLUMNS: Columns<PartitionId> = {
  topic: ['text', ({ topic }) => topic],
  partition: ['integer', ({ partition }) => partition],
};

type BigintsAsText = Record<'lastTimestamp' | 'commitLsn', string | null> & { nextOffset: string };

export async function readOffsets(db: Queryable): Promise<StoredOffset[]> {
  const records = await queryRows<Omit<StoredOffset, keyof BigintsAsText> & BigintsAsText>(
    db,
    `SELECT topic, partition, owner, next_offset AS "nextOffset", last_timestamp AS "lastTimestamp",
            to_char(source_committed_at, 'YYYY-MM-DD"T"HH24:MI:SS.MS"Z"') AS "committedAt",
            source_commit_lsn AS "commitLsn",
            extract(epoch FROM now() - advanced_at)::integer AS "idleSeconds",
            CASE WHEN halt_cause IS NOT NULL
                 THEN json_build_object('cause', halt_cause, 'detail', halt_detail) END AS halt
     FROM kafka_offsets ORDER BY topic, partition`,
  );
  return records.map((record) => ({
    ...record,
    nextOffset: BigInt(record.nextOffset),
    lastTimestamp: bigintOrNull(record.lastTimestamp),
    commitLsn: bigintOrNull(record.commitLsn),
  }));
}

/** Starts keeping offsets for partitions that are new to us. */
export async function addPartitions(
  db: Queryable,
  partitions: (PartitionId & { offset: bigint })[],
): Promise<void> {
  const { given, names, values } = unnest<PartitionId & { offset: bigint }>(
    { ...ID_COLUMNS, next_offset: ['bigint', ({ offset }) => offset] },
    partitions,
  );
  await db.query(
    `INSERT INTO kafka_offsets (${names}) SELECT * FROM ${given} ORDER BY 1, 2 ON CONFLICT DO NOTHING`,
    values,
  );
}

export async function claimPartitions(
  tx: Connection,
  owner: string,
  partitions: PartitionId[],
): Promise<void> {
  const { given, values } = unnest(ID_COLUMNS, partitions);
  await tx.query(
    `UPDATE kafka_offsets SET owner = $3 WHERE (topic, partition) IN (SELECT * FROM ${given})`,
    [...values, owner],
  );
}

/** The fence: a compare-and-set on each partition's owner and offset, in the batch's transaction. */
export async function advanceOffsets(
  tx: Connection,
  owner: string,
  advances: (Progress & { fromOffset: bigint })[],
): Promise<void> {
  const { given, values } = unnest<Progress & { fromOffset: bigint }>(
    {
      ...ID_COLUMNS,
      from_offset: ['bigint', ({ fromOffset }) => fromOffset],
      next_offset: ['bigint', ({ nextOffset }) => nextOffset],
      last_timestamp: ['bigint', ({ lastTimestamp }) => lastTimestamp],
      committed_at: ['timestamptz', ({ committedAt }) => committedAt],
      commit_lsn: ['bigint', ({ commitLsn }) => commitLsn],
    },
    advances,
  );
  const { rowCount } = await tx.query(
    `UPDATE kafka_offsets stored
     SET next_offset = given.next_offset, last_timestamp = given.last_timestamp,
         source_committed_at = given.committed_at, source_commit_lsn = given.commit_lsn,
         advanced_at = now(), halt_cause = NULL, halt_detail = NULL
     FROM ${given}
     WHERE stored.topic = given.topic AND stored.partition = given.partition
       AND stored.owner = $8 AND stored.next_offset = given.from_offset`,
    [...values, owner],
  );
  if (rowCount !== advances.length) throw new FencedOut();
}

/** The halt stands until the partition next advances. */
export async function haltPartition(
  db: Queryable,
  owner: string,
  { topic, partition }: PartitionId,
  { cause, detail }: Halt,
): Promise<void> {
  await db.query(
    `UPDATE kafka_offsets SET halt_cause = $4, halt_detail = $5
     WHERE topic = $1 AND partition = $2 AND owner = $3`,
    [topic, partition, owner, cause, detail],
  );
}

/** Fences every consumer out. */
export async function forgetOffsets(tx: Connection): Promise<void> {
  await tx.query('DELETE FROM kafka_offsets');
}
