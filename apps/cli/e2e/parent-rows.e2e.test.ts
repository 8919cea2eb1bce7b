import { queryRows } from '@trueup/postgres';
import { checkDays, named, REPAIR, TestPipeline, writeUnseen } from '@trueup/testing';

const invoice = { table: 'public.Invoices', via: 'invoice_id' };
const config = {
  sources: {
    'public.lines': {
      key: ['id'],
      type: 'CHARGE',
      parents: { invoice },
      customer: 'invoice.CustomerId',
      currency: 'invoice.currency',
      amount: { column: 'quantity', times: 'unit_cents', unit: 'minor' },
      occurred_at: 'invoice.issued_at',
      when: { 'invoice.status': ['open'] },
    },
    'public.refunds': {
      key: ['id'],
      type: 'REFUND',
      parents: {
        line: { table: 'public.lines', via: 'line_id' },
        invoice: { ...invoice, via: 'line.invoice_id' },
      },
      customer: 'invoice.CustomerId',
      currency: 'invoice.currency',
      amount: 'amount',
      occurred_at: 'at',
    },
  },
};
const sql = `
  CREATE TABLE "Invoices" (id bigint PRIMARY KEY, "CustomerId" text NOT NULL, currency char(3) NOT NULL DEFAULT 'usd',
                           status text NOT NULL DEFAULT 'open', issued_at timestamp NOT NULL DEFAULT now());
  CREATE TABLE lines (id serial PRIMARY KEY, invoice_id integer NOT NULL, quantity numeric(6,1) NOT NULL, unit_cents integer NOT NULL);
  CREATE TABLE refunds (id serial PRIMARY KEY, line_id integer NOT NULL, amount numeric NOT NULL, at timestamptz NOT NULL DEFAULT now());
  INSERT INTO "Invoices" SELECT n, 'c' || n % 7 FROM generate_series(1, 200) n;
  INSERT INTO lines SELECT n, n % 200 + 1, n % 9 + 0.5, 199 + n FROM generate_series(1, 1000) n;
  INSERT INTO refunds SELECT n, n * 9, 1.25 FROM generate_series(1, 100) n;`;

let pipeline;
beforeAll(async () => {
  pipeline = await TestPipeline.create({ config, sql });
  await pipeline.start();
});
afterAll(() => pipeline.close());

async function expectBalancesOfSource() {
  const due = await queryRows(
    pipeline.source,
    `SELECT "CustomerId" || ' USD' AS name, trim_scale(sum(owed)) AS balance
     FROM (SELECT invoice_id, quantity * unit_cents / 100 AS owed, true AS is_line FROM lines
           UNION ALL SELECT invoice_id, amount, false FROM refunds JOIN lines ON lines.id = line_id) money
     JOIN "Invoices" i ON i.id = invoice_id WHERE status = 'open' OR NOT is_line GROUP BY 1`,
  );
  const held = Object.entries(await pipeline.balances()).filter(([, balance]) => balance !== '0');
  expect(Object.fromEntries(held)).toEqual(Object.fromEntries(due.map(Object.values)));
}

test('money follows its parents, whichever comes first and however they change', async () => {
  await pipeline.source.query('INSERT INTO lines VALUES (2000, 900, 1, 500)');
  await pipeline.source.query(`
    INSERT INTO "Invoices" VALUES (900, 'late');
    UPDATE "Invoices" SET "CustomerId" = 'moved' WHERE id % 10 = 0 AND id < 900;
    UPDATE "Invoices" SET status = 'void' WHERE id % 13 = 0;
    UPDATE lines SET invoice_id = 1 WHERE id % 18 = 0`);
  await pipeline.wait();
  await expectBalancesOfSource();
  expect(await pipeline.reconcile('--all')).toMatchObject({ status: 'match', code: 0 });
});

test("a parent's missed change is found in its children, and repaired", async () => {
  await writeUnseen(
    pipeline,
    'public."Invoices"',
    `UPDATE "Invoices" SET "CustomerId" = 'unseen' WHERE id = 900`,
  );
  expect(named(await checkDays(pipeline.context(), 'all'))).toEqual(['different 2000']);
  expect(await checkDays(pipeline.context(), 'all', REPAIR)).toMatchObject({ status: 'match' });
  await expectBalancesOfSource();
});
