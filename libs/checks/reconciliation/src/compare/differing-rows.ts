import { type Buckets, commonHashing, type PostingRow, type RowDigests } from '@trueup/row-digests';

export interface RowDifference {
  realtime?: PostingRow;
  batch?: PostingRow;
}

const BITS_PER_LEVEL = 9;
const MAX_BITS = 27;
const FEW_ROWS = 20_000;
const MAX_BUCKETS_TO_SPLIT = 256;

/**
 * The postings that only one side has, paired by key. Each database sums hashes into buckets, and
 * only buckets that differ are split, then read. A sum lets a reversal cancel its entry.
 */
export async function* differingRows(
  ledger: RowDigests,
  source: RowDigests,
): AsyncGenerator<RowDifference> {
  const hashing = await commonHashing(ledger, source);
  // Only the rows of buckets that differ need be digested again.
  let suspects: Buckets = { bits: 0, buckets: [0] };
  for (
    let rows = Infinity;
    rows > FEW_ROWS && suspects.bits < MAX_BITS && suspects.buckets.length <= MAX_BUCKETS_TO_SPLIT;
  ) {
    const bits = suspects.bits + BITS_PER_LEVEL;
    const [ours, theirs] = await Promise.all([
      ledger.checksums(hashing, suspects, bits),
      source.checksums(hashing, suspects, bits),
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
  yield* mergeByKey(ledger.rows(hashing, suspects), source.rows(hashing, suspects));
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
