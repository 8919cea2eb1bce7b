import type { Amount } from '@trueup/money';
import { type Connection, type DayScope, queryOne, queryPages, queryRows } from '@trueup/postgres';
import { type Hashing, md5, PROBE, withDigests } from './hashing';

export interface PostingRow {
  source_table: string;
  source_key: string | null;
  transaction_type: string | null;
  customer_id: string | null;
  currency: string | null;
  amount: Amount | null;
  occurred_at: string | null;
  day: string | null;
  /** The hash of all its values. */
  digest: string;
  /** The hash of its table and key, which both databases sort alike. */
  identity: string;
}

/** The keys whose hashes have one of these values in their low bits. */
export interface Buckets {
  bits: number;
  buckets: number[];
}

interface Checksum {
  checksum: string;
  rows: number;
}

/** One database's postings, hashed there, so that two can be compared without reading either. */
export interface RowDigests {
  /** Two databases can use their native hashing only if this is the same in both. */
  nativeHashing(): Promise<string>;
  /** Splits some buckets into those of more `bits`, and sums the digests in each. */
  checksums(hashing: Hashing, within: Buckets, bits: number): Promise<Map<number, Checksum>>;
  /** In the order of their `identity`, and then of their `digest`. */
  rows(hashing: Hashing, within: Buckets): AsyncGenerator<PostingRow, undefined>;
}

export async function commonHashing(a: RowDigests, b: RowDigests): Promise<Hashing> {
  const [ofA, ofB] = await Promise.all([a.nativeHashing(), b.nativeHashing()]);
  return ofA === ofB ? 'native' : 'portable';
}

const bucketOf = (bits: number) => `(key_hash & ${2 ** bits - 1})`;

const among = ({ bits, buckets }: Buckets) =>
  bits === 0 ? 'true' : `${bucketOf(bits)} = ANY ('{${buckets.join()}}'::bigint[])`;

/** For postings in Postgres, given as SQL. Each has a `weight`: 1, or -1 for a reversal. */
export const rowDigests = (tx: Connection, postings: string, scope: DayScope): RowDigests => ({
  nativeHashing: async () => (await queryOne<{ hashing: string }>(tx, PROBE)).hashing,

  async checksums(hashing, within, bits) {
    const buckets = await queryRows<Checksum & { bucket: number }>(
      tx,
      `SELECT ${bucketOf(bits)}::integer AS bucket, sum(digest * weight) AS checksum, sum(weight)::integer AS rows
       FROM ${withDigests(postings, hashing)} posting WHERE ${among(within)} GROUP BY 1`,
    );
    return new Map(buckets.map((one) => [one.bucket, one]));
  },

  async *rows(hashing, within): AsyncGenerator<PostingRow, undefined> {
    // A reversal whose entry is gone from history stands as a negative row, so that it is named.
    const sql = `
      SELECT *, ${scope.dayOf('occurred_at')} AS day, ${md5('source_table, source_key')} COLLATE "C" AS identity
      FROM (SELECT source_table, source_key, transaction_type, customer_id, currency,
                   amount * sign(sum(weight))::integer AS amount, max(occurred_at) AS occurred_at,
                   digest * sign(sum(weight))::integer AS digest, abs(sum(weight)) AS copies
            FROM ${withDigests(postings, hashing)} posting WHERE ${among(within)}
            GROUP BY 1, 2, 3, 4, 5, posting.amount, posting.digest) standing, generate_series(1, copies)
      ORDER BY identity, digest`;
    for await (const page of queryPages<PostingRow>(tx, sql)) yield* page;
  },
});
