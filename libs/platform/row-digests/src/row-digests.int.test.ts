import { openDatabase } from '@trueup/postgres';
import { createDatabase, uniqueName } from '@trueup/testing';
import { commonHashing, rowDigests } from './row-digests';

const posting = (amount, at) =>
  `(SELECT 't' AS source_table, '1' AS source_key, 'CHARGE' AS transaction_type, 'Zoë' AS customer_id,
           'EUR' AS currency, ${amount} AS amount, timestamptz '${at}' AS occurred_at, 1 AS weight)`;

test.each(['UTF8', 'LATIN1'])('a source in %s digests like rows alike', async (encoding) => {
  const ledger = await createDatabase();
  const url = new URL(ledger.url);
  url.pathname = uniqueName('test');
  const name = url.pathname.slice(1);
  await ledger.db.query(
    `CREATE DATABASE ${name} TEMPLATE template0 ENCODING ${encoding} LOCALE 'C' LOCALE_PROVIDER libc`,
  );
  const source = openDatabase(url.href);
  const areAlike = async (amount, at) => {
    const sides = [
      rowDigests(ledger.db, posting('1.5', '1969-12-31 23:59:59.999Z')),
      rowDigests(source, posting(amount, at)),
    ];
    const hashing = await commonHashing(...sides);
    const [ours, theirs] = await Promise.all(
      sides.map((side) => side.checksums(hashing, { bits: 0, buckets: [0] }, 0)),
    );
    return ours.get(0).checksum === theirs.get(0).checksum;
  };
  try {
    expect(await areAlike('1.50', '1969-12-31 23:59:59.999999Z')).toBe(true);
    expect(await areAlike('-1.5', '1969-12-31 23:59:59.999Z')).toBe(false);
    expect(await areAlike('15000', '1969-12-31 23:59:59.999Z')).toBe(false);
    expect(await areAlike('NULL::numeric', '1969-12-31 23:59:59.999Z')).toBe(false);
    expect(await areAlike('1.5', '1970-01-01 00:00:00Z')).toBe(false);
  } finally {
    await source.end();
    await ledger.db.query(`DROP DATABASE ${name} WITH (FORCE)`);
    await ledger.drop();
  }
});
