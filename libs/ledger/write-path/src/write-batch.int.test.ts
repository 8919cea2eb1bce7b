import { randomUUID } from 'node:crypto';
import { addPartitions, advanceOffsets, claimPartitions, FencedOut } from '@trueup/store';
import {
  eventually,
  hintedItems,
  itemEvent,
  ledgerLines,
  TestPipeline,
  writeEvents,
} from '@trueup/testing';

let pipeline, context;

beforeAll(async () => {
  pipeline = await TestPipeline.create(hintedItems());
  context = pipeline.context();
  await writeEvents(context, []);
});
afterAll(() => pipeline.close());

const lines = (sql, ...values) => ledgerLines(pipeline, sql, values);
const charge = (customer, amount, more = {}) =>
  itemEvent('c', { id: randomUUID(), customer, amount, ...more });
const balanceOf = async (customer) => (await pipeline.balances())[`${customer} USD`];

async function inOpenTransaction(sql, work) {
  const other = await pipeline.ledger.connect();
  try {
    await other.query(`BEGIN; ${sql}`);
    return await work(other);
  } finally {
    other.release(true);
  }
}

const someoneWaitsForALock = () =>
  eventually(async () =>
    expect(
      await lines(
        "SELECT pid FROM pg_stat_activity WHERE datname = current_database() AND wait_event_type = 'Lock'",
      ),
    ).not.toEqual([]),
  );

describe('two writers', () => {
  test.each([
    [
      'changed',
      "UPDATE customer_balances SET current_balance = 105, version = version + 1 WHERE customer_id = 'changed'",
    ],
    ['created', "INSERT INTO customer_balances VALUES ('created', 'USD', 105)"],
  ])('a balance %s between our read and our write is read again', async (customer, rival) => {
    if (customer === 'changed') await writeEvents(context, [charge(customer, '5.00')]);
    const { tally } = await inOpenTransaction(rival, async (other) => {
      const writing = writeEvents(context, [charge(customer, '10.00')]);
      await someoneWaitsForALock();
      await other.query('COMMIT');
      return writing;
    });
    expect(await balanceOf(customer)).toBe('115');
    expect(tally.conflicts).toBe(1);
  });

  test('the same customers in opposite orders neither deadlock nor lose an update', async () => {
    const customers = Array.from({ length: 40 }, (_, index) => `busy ${index}`);
    // A deadlock would be retried, and so would show only as a second try.
    let tries = 0;
    const before = async () => void tries++;
    const write = async (order) => {
      const own = pipeline.context();
      for (let batch = 0; batch < 10; batch++) {
        await writeEvents(
          own,
          order.map((customer) => charge(customer, '0.01')),
          { before },
        );
      }
    };
    await Promise.all([write(customers), write(customers.toReversed()), write(customers)]);
    expect(
      await lines(
        "SELECT current_balance, version, count(*) FROM customer_balances WHERE customer_id LIKE 'busy%' GROUP BY 1, 2",
      ),
    ).toEqual(['0.30 30 40']);
    expect(tries).toBe(30);
  });

  test('the same new rows from both are posted once', async () => {
    const events = Array.from({ length: 50 }, () => charge('twice', '1.00'));
    const both = await Promise.all(
      [context, pipeline.context()].map((own) => writeEvents(own, events)),
    );
    expect(both.map(({ tally }) => tally.entries).sort()).toEqual([0, 50]);
    expect(await balanceOf('twice')).toBe('50');
  });

  test('one that froze inside its transaction is evicted, and writes nothing when it wakes', async () => {
    const row = { id: 'frozen', customer: 'frozen' };
    await writeEvents(context, [itemEvent('c', { ...row, amount: '1.00' })]);
    let waking;
    const check = () =>
      (waking = writeEvents(context, [itemEvent('u', { ...row, amount: '3.00' })]));
    await expect(
      writeEvents(pipeline.context(), [itemEvent('u', { ...row, amount: '2.00' })], { check }),
    ).rejects.toThrow();
    await waking;
    expect(
      await lines(
        "SELECT amount FROM transaction_history WHERE customer_id = 'frozen' ORDER BY entry_id",
      ),
    ).toEqual(['1.00', '-1.00', '3.00']);
  });
});

describe('the offset fence', () => {
  const [owner, formerOwner] = [randomUUID(), randomUUID()];
  const partition = { topic: 'items', partition: 0 };
  const write = (by, fromOffset) =>
    writeEvents(context, [charge('fenced', '10.00'), 'garbage'], {
      before: (tx) =>
        advanceOffsets(tx, by, [{ ...partition, fromOffset, nextOffset: fromOffset + 2n }]),
    });
  const state = () =>
    lines(`SELECT next_offset, (SELECT count(*) FROM dead_letters WHERE source_key IS NULL) AS letters,
                  (SELECT sum(amount) FROM transaction_history WHERE customer_id = 'fenced')
           FROM kafka_offsets`);

  beforeAll(async () => {
    await addPartitions(context.ledger, [{ ...partition, offset: 7n }]);
    for (const one of [formerOwner, owner]) await claimPartitions(context.ledger, one, [partition]);
  });

  test.each([
    ['a stale offset', owner, 5n],
    ['a former owner', formerOwner, 7n],
  ])('%s writes nothing', async (_, by, fromOffset) => {
    await expect(write(by, fromOffset)).rejects.toThrow(FencedOut);
    expect(await state()).toEqual(['7 0 null']);
  });

  test("the owner's batch and its offset are written together", async () => {
    await write(owner, 7n);
    expect(await state()).toEqual(['9 1 10.00']);
  });
});

describe('history', () => {
  test('gains any month on demand, though two writers race and a long reader is open', async () => {
    const times = [
      '1900-01-01T00:00:00Z',
      '1999-12-31T23:59:59.999999Z',
      '2000-01-01T00:30:00+01:00',
      '2000-01-01T00:00:00Z',
    ];
    const write = () =>
      writeEvents(
        pipeline.context(),
        times.map((at) => charge('old', '1.00', { at })),
      );
    await inOpenTransaction('SELECT count(*) FROM transaction_history', () =>
      Promise.all([write(), write()]),
    );
    expect(
      await lines(
        "SELECT tableoid::regclass::text, count(*) FROM transaction_history WHERE customer_id = 'old' GROUP BY 1 ORDER BY 1",
      ),
    ).toEqual([
      'transaction_history_1900_01 2',
      'transaction_history_1999_12 4',
      'transaction_history_2000_01 2',
    ]);
  });

  test.each(
    ['transaction_history', 'transaction_history_2026_03'].flatMap((table) => [
      `UPDATE ${table} SET amount = 0`,
      `DELETE FROM ${table}`,
      `TRUNCATE ${table}`,
    ]),
  )('refuses %s', async (sql) => {
    await writeEvents(context, [charge('kept', '1.00')]);
    await expect(pipeline.ledger.query(sql)).rejects.toThrow('append-only');
  });

  test("keeps users' text as it is", async () => {
    const customer = 'a\tb\n\\N "{x,y}" \'; -- é😀';
    await writeEvents(context, [itemEvent('c', { id: customer, customer, amount: '1.00' })]);
    await writeEvents(context, [itemEvent('u', { id: customer, customer, amount: '2.50' })]);
    const { rows } = await pipeline.ledger.query(
      'SELECT sum(amount) FROM transaction_history WHERE source_key = $1 AND customer_id = $1',
      [customer],
    );
    expect([rows[0].sum, await balanceOf(customer)]).toEqual(['2.50', '2.5']);
  });
});

describe('a balance is incomplete', () => {
  const flags = (customer) =>
    lines(
      'SELECT currency, current_balance, is_incomplete FROM customer_balances WHERE customer_id = $1 ORDER BY 1',
      customer,
    );

  test('while a row that would touch it is held, and no longer', async () => {
    const row = { id: 'held', customer: 'cy' };
    await writeEvents(context, [
      itemEvent('c', { ...row, amount: '4.00' }),
      charge('cy', '1.00', { currency: 'EUR' }),
    ]);
    await writeEvents(context, [itemEvent('u', { ...row, amount: 'NAN' })]);
    expect(await flags('cy')).toEqual(['EUR 1.00 false', 'USD 0.00 true']);
    await writeEvents(context, [itemEvent('u', { ...row, amount: '6.00' })]);
    expect(await flags('cy')).toEqual(['EUR 1.00 false', 'USD 6.00 false']);
  });

  test("in every currency where the row's is unknown, though the balance comes later", async () => {
    await writeEvents(context, [
      itemEvent('c', { id: 'odd', customer: 'di', amount: '4.00', currency: '???' }),
    ]);
    await writeEvents(context, [charge('di', '1.00'), charge('di', '2.00', { currency: 'EUR' })]);
    expect(await flags('di')).toEqual(['EUR 2.00 true', 'USD 1.00 true']);
    await writeEvents(context, [itemEvent('d', { id: 'odd' })]);
    expect(await flags('di')).toEqual(['EUR 2.00 false', 'USD 1.00 false']);
  });
});
