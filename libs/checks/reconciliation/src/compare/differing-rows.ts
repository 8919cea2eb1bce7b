import type { Amount } from '@trueup/money';
import { queryPages, queryRows, type DayScope } from '@trueup/postgres';
import { digested, md5, type Side } from './row-digest';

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

export interface RowDifference {
  realtime?: PostingRow;
  batch?: PostingRow;
}

const BITS_PER_LEVEL = 9;
const MAX_BITS = 27;
const FEW_ROWS = 20_000;
const MAX_BUCKETS_TO_SPLIT = 256;

/** The keys whose hashes' low bits are one of these. Only their rows need be digested again. */
interface Suspects {
  bits: number;
  buckets: number[];
}

const bucketOf = (bits: number) => `(key_hash & ${2 ** bits - 1})`;

const among = ({ bits, buckets }: Suspects) =>
  bits === 0 ? 'true' : `${bucketOf(bits)} = ANY ('{${buckets.join()}}'::bigint[])`;

/**
 * The postings that only one side has, paired by key. Each database sums hashes into buckets, and
 * only buckets that differ are split, then read. A sum lets a reversal cancel its entry.
 */
export async function* differingRows(
  ledger: Side,
  source: Side,
  scope: DayScope,
): AsyncGenerator<RowDifference> {
  const [realtime, batch] = await digested(ledger, source);
  let suspects: Suspects = { bits: 0, buckets: [0] };
  for (
    let rows = Infinity;
    rows > FEW_ROWS && suspects.bits < MAX_BITS && suspects.buckets.length <= MAX_BUCKETS_TO_SPLIT;
  ) {
    const bits = suspects.bits + BITS_PER_LEVEL;
    const [ours, theirs] = await Promise.all([
      checksums(realtime, suspects, bits),
      checksums(batch, suspects, bits),
    ]);
    const buckets = [...new Set([...ours.keys(), ...theirs.keys()])].filter(
      (bucket) => (ours.get(bucket)?.checksum ?? '0') !== (theirs.get(bucket)?.checksum ?? '0'),
    );
    if (buckets.length === 0) return;
    rows = buckets.reduce(
      (sum, bucket) => sum + Math.max(ours.get(bucket)?.rows ?? 0, theirs.get(bucket)?.rows ?? 0),
      0,
    );
    suspects = { bits, buckets };
  }
  yield* mergeByKey(rowsOf(realtime, suspects, scope), rowsOf(batch, suspects, scope));
}

async function checksums(side: Side, within: Suspects, bits: number) {
  const buckets = await queryRows<{ bucket: number; checksum: string; rows: number }>(
    side.tx,
    `SELECT ${bucketOf(bits)}::integer AS bucket, sum(digest * weight) AS checksum, sum(weight)::integer AS rows
     FROM ${side.postings} posting WHERE ${among(within)} GROUP BY 1`,
  );
  return new Map(buckets.map((one) => [one.bucket, one]));
}

async function* rowsOf(
  side: Side,
  suspects: Suspects,
  scope: DayScope,
): AsyncGenerator<PostingRow, undefined> {
  // A reversal whose entry is gone from history stands as a negative row, so that it is named.
  const sql = `
    SELECT *, ${scope.dayOf('occurred_at')} AS day, ${md5('source_table, source_key')} COLLATE "C" AS identity
    FROM (SELECT source_table, source_key, transaction_type, customer_id, currency,
                 amount * sign(sum(weight))::integer AS amount, max(occurred_at) AS occurred_at,
                 digest * sign(sum(weight))::integer AS digest, abs(sum(weight)) AS copies
          FROM ${side.postings} posting WHERE ${among(suspects)}
          GROUP BY 1, 2, 3, 4, 5, posting.amount, posting.digest) standing, generate_series(1, copies)
    ORDER BY identity, digest`;
  for await (const page of queryPages<PostingRow>(side.tx, sql)) yield* page;
}

async function* mergeByKey(
  ...sides: [AsyncGenerator<PostingRow, undefined>, AsyncGenerator<PostingRow, undefined>]
) {
  const [realtime, batch] = sides;
  let [ours, theirs] = (await Promise.all(sides.map((side) => side.next()))).map(
    ({ value }) => value,
  );
  while (ours || theirs) {
    const takesOurs = ours && (!theirs || ours.identity <= theirs.identity);
    const takesTheirs = theirs && (!ours || theirs.identity <= ours.identity);
    const pair = {
      realtime: takesOurs ? ours : undefined,
      batch: takesTheirs ? theirs : undefined,
    };
    if (pair.realtime?.digest !== pair.batch?.digest) yield pair;
    if (takesOurs) ours = (await realtime.next()).value;
    if (takesTheirs) theirs = (await batch.next()).value;
  }
}
