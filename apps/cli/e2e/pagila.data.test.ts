import { createReadStream } from 'node:fs';
import { join } from 'node:path';
import { pipeline as pipe } from 'node:stream/promises';
import { withConnection } from '@trueup/postgres';
import { TestPipeline, WIRE_FORMATS } from '@trueup/testing';
import { from as copyFrom } from 'pg-copy-streams';

// The payments of the Pagila sample database, github.com/devrimgunduz/pagila.

const COLUMNS = `payment_id integer NOT NULL, customer_id integer NOT NULL, staff_id integer NOT NULL,
                 rental_id integer NOT NULL, amount numeric(5,2) NOT NULL, payment_date timestamptz NOT NULL`;

const MONTHS = [1, 2, 3, 4, 5, 6, 7].map(
  (month) => `CREATE TABLE payment_p2022_0${month} PARTITION OF payment
              FOR VALUES FROM ('2022-${month}-1 00:00Z') TO ('2022-${month + 1}-1 00:00Z')`,
);

const MAPPING = {
  key: ['payment_date', 'payment_id'],
  type: 'PAYMENT',
  customer: 'customer_id',
  amount: 'amount',
  currency: { value: 'USD' },
  occurred_at: 'payment_date',
};

let pipeline;
afterEach(() => pipeline.close());

test.each(Object.entries(WIRE_FORMATS))(
  'Pagila comes out at its published figures in %s',
  async (_, { avro, settings }) => {
    pipeline = await TestPipeline.create({
      avro,
      config: { connector: { settings }, sources: { 'public.payment': MAPPING } },
      sql: `CREATE TABLE raw (${COLUMNS});
            CREATE TABLE payment (${COLUMNS}, PRIMARY KEY (payment_date, payment_id))
              PARTITION BY RANGE (payment_date);
            ${MONTHS.join(';')}`,
    });
    await withConnection(pipeline.source, (connection) =>
      pipe(
        createReadStream(join(process.env.PAGILA_FOLDER, 'payment.csv')),
        connection.query(copyFrom('COPY raw FROM STDIN (FORMAT csv, HEADER)')),
      ),
    );

    // Half comes by snapshot and half by stream. The update meets a key under both notations.
    await pipeline.source.query('INSERT INTO payment SELECT * FROM raw WHERE payment_id % 2 = 0');
    await pipeline.start();
    await pipeline.source.query(
      `INSERT INTO payment SELECT * FROM raw WHERE payment_id % 2 = 1;
       UPDATE payment SET staff_id = 3 WHERE payment_id % 10 = 0`,
    );
    await pipeline.wait();

    const { rows } = await pipeline.ledger.query(
      `SELECT count(*) AS balances, sum(current_balance) AS owed,
              (SELECT count(*) FROM transaction_history) AS entries,
              (SELECT count(*) FROM dead_letters) AS letters
       FROM customer_balances`,
    );
    expect(rows).toEqual([{ balances: '599', owed: '-67416.51', entries: '16049', letters: '0' }]);
    expect(await pipeline.reconcile('--all')).toMatchObject({
      status: 'match',
      code: 0,
      findings: [],
    });
  },
);
