export type Hashing = 'native' | 'portable';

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

/** Servers that answer this alike also hash alike. */
export const PROBE = `SELECT getdatabaseencoding() || ${hashText('hash_numeric_extended(-12345.678, 1)', "'longer than one word'")} AS hashing`;

/** As SQL: the postings, each with a `key_hash`, and a `digest` of 60 bits of all its values. */
export function withDigests(postings: string, hashing: Hashing): string {
  const { keyHash, digest } = hashing === 'native' ? NATIVE : PORTABLE;
  return `(SELECT *, ${keyHash} AS key_hash, ${digest} AS digest FROM ${postings} posting)`;
}
