import { type Connection, queryOne } from '@trueup/postgres';

/** One database's postings, as SQL to run there. */
export interface Side {
  tx: Connection;
  postings: string;
}

const TEXTS = ['source_table', 'source_key', 'transaction_type', 'customer_id', 'currency'];
// Times are compared to the millisecond, which is all that some connectors send.
const MILLISECONDS = `((date_part('epoch', occurred_at) * 1e6)::bigint + 3e15::bigint) / 1000`;

export const md5 = (values: string): string =>
  `md5(convert_to(concat_ws(chr(31), ${values}) COLLATE "C", 'UTF8'))`;

const portably = (values: string) => `('x' || left(${md5(values)}, 15))::bit(60)::bigint`;

// In both, 1.5 equals 1.50.
const PORTABLE = {
  keyHash: portably('source_key'),
  digest: portably(`${TEXTS.join()}, trim_scale(amount), ${MILLISECONDS}`),
};

const hashText = (seed: string, text: string) => `hashtextextended(${text} COLLATE "C", ${seed})`;
const KEY_HASH = hashText('0', "coalesce(source_key, '')");
// A number's hash leaves out its sign, and that of zero is its seed less one.
const AMOUNT_HASH = `hash_numeric_extended(amount, ${MILLISECONDS} * 4 + (amount < 0)::integer * 2)`;

/** Several times faster, but it depends on a server's encoding and byte order. */
const NATIVE = {
  keyHash: KEY_HASH,
  // No entry has a NULL, so a posting with one needs only to differ.
  digest: `coalesce(${TEXTS.reduce(hashText, AMOUNT_HASH)}, ${KEY_HASH}) & ${2n ** 60n - 1n}`,
};

const PROBE = `SELECT getdatabaseencoding() || ${hashText('hash_numeric_extended(-12345.678, 1)', "'longer than one word'")} AS hashing`;

/** Both sides' postings, each with a `key_hash`, and a `digest` of 60 bits of all its values. */
export async function digested(...sides: [Side, Side]): Promise<[Side, Side]> {
  const [ours, theirs] = await Promise.all(
    sides.map(({ tx }) => queryOne<{ hashing: string }>(tx, PROBE)),
  );
  const { keyHash, digest } = ours?.hashing === theirs?.hashing ? NATIVE : PORTABLE;
  const withDigest = ({ tx, postings }: Side) => ({
    tx,
    postings: `(SELECT *, ${keyHash} AS key_hash, ${digest} AS digest FROM ${postings} posting)`,
  });
  return [withDigest(sides[0]), withDigest(sides[1])];
}
