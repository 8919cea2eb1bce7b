import { type Connection, queryOne } from '@trueup/postgres';

/** One database's postings, as SQL to run there. */
export interface Side {
  tx: Connection;
  postings: string;
}

// 1.5 equals 1.50. Times are compared to the millisecond, which is all that some connectors send.
const VALUES =
  'source_table, source_key, transaction_type, customer_id, currency, trim_scale(amount)';
const MILLISECONDS = `coalesce(((date_part('epoch', occurred_at) * 1e6)::bigint + 3e15::bigint) / 1000, 0)`;

const joined = (values: string) => `concat_ws(chr(31), ${values}) COLLATE "C"`;
export const md5 = (values: string): string => `md5(convert_to(${joined(values)}, 'UTF8'))`;

const PORTABLE = `('x' || left(${md5(`${VALUES}, ${MILLISECONDS}`)}, 15))::bit(60)::bigint`;
/** Several times faster, but it depends on a server's encoding and byte order. */
const NATIVE = `hashtextextended(${joined(VALUES)}, ${MILLISECONDS}) & ${2n ** 60n - 1n}`;

const PROBE = `SELECT getdatabaseencoding() || hashtextextended('longer than one word' COLLATE "C", 1) AS hashing`;

/** Both sides' postings, each with a `digest` of 60 bits that is the same for the same values. */
export async function digested(...sides: [Side, Side]): Promise<[Side, Side]> {
  const [ours, theirs] = await Promise.all(
    sides.map(({ tx }) => queryOne<{ hashing: string }>(tx, PROBE)),
  );
  const digest = ours?.hashing === theirs?.hashing ? NATIVE : PORTABLE;
  const withDigest = ({ tx, postings }: Side) => ({
    tx,
    postings: `(SELECT *, ${digest} AS digest FROM ${postings} posting OFFSET 0)`,
  });
  return [withDigest(sides[0]), withDigest(sides[1])];
}
