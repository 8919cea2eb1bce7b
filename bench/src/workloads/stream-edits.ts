import type { Stream } from '../stream';

// Each transaction is 65% inserts, 30% edits and 5% deletes.
const [INSERTS, EDITS, DELETES] = [650, 300, 50];
const BUSY_CUSTOMERS = 3;

/** Streams about as many changes as the input has rows. A third of them go to a few customers. */
export async function streamEdits(stream: Stream): Promise<void> {
  await stream.capture();
  const transactions = Math.ceil((await stream.countInput()) / (INSERTS + EDITS + DELETES));
  let changes = 0;
  for (let done = 0; done < transactions; done++) {
    const [first, last] = [done * INSERTS + 1, (done + 1) * INSERTS];
    // Rows of any age, picked by a hash so that every run streams the same.
    const some = (count: number, salt: number) =>
      `id = ANY (ARRAY(SELECT 1 + abs(hashint8extended(n, ${done * 2 + salt}) % ${last}) FROM generate_series(1, ${count}) n))`;
    const results = await stream.source.query(`
      INSERT INTO lines
      SELECT id, invoice_no, CASE WHEN id % 3 = 0 THEN 'busy-' || id / 3 % ${BUSY_CUSTOMERS} ELSE customer_id END,
             amount, currency, occurred_at
      FROM input WHERE id BETWEEN ${first} AND ${last};
      UPDATE lines SET amount = amount + 1 WHERE ${some(EDITS, 0)};
      DELETE FROM lines WHERE ${some(DELETES, 1)}`);
    for (const { rowCount } of [results].flat()) changes += rowCount ?? 0;
  }
  await stream.awaitEvents(changes);
}
