import { checkDays, eventually, items, REPAIR, TestPipeline, writeUnseen } from '@trueup/testing';

let pipeline, context;

beforeAll(async () => {
  pipeline = await TestPipeline.create(
    items({ alerts: { runbook_url: 'https://wiki.example/trueup' } }),
  );
  await pipeline.start();
  context = pipeline.context();
});
afterAll(() => pipeline.close());
beforeEach(() => (pipeline.pager.received.length = 0));

const miss = (sql) => writeUnseen(pipeline, 'items', sql);
const payment = (id, amount, day) =>
  `INSERT INTO items VALUES (${id}, ${amount}, 'payment', 'ann', 'USD', '${day}')`;

async function pages() {
  await eventually(async () => expect(await context.outbox.flush(1_000)).toEqual([]));
  return pipeline.pager.events().map(({ event_action }) => event_action);
}

test('one incident spans days and runs, and only a run that covers its days resolves it', async () => {
  await pipeline.source.query(payment(1, 900, '2025-03-01'));
  await miss(`${payment(2, 100, '2025-03-01')}; ${payment(3, 40, '2025-03-02')}`);
  await checkDays(context, 'all');
  await checkDays(context, '2025-03-01');
  expect(await pages()).toEqual(['trigger']);
  expect(pipeline.pager.events()[0]).toMatchObject({
    links: [{ href: 'https://wiki.example/trueup#books_differ' }],
    payload: {
      summary: expect.stringContaining(
        'is 900.00 USD in the ledger and 1,000.00 USD in the source, 100.00 USD apart (10%)',
      ),
      custom_details: {
        next_step: 'trueup reconcile --all --repair --dry-run',
        largest_findings: [
          expect.stringContaining('items 2: missing'),
          expect.stringContaining('items 3: missing'),
        ],
      },
    },
  });

  expect((await checkDays(context, '2025-03-01', REPAIR)).status).toBe('match');
  expect(await pages()).toEqual(['trigger']);
  expect((await checkDays(context, ['2025-03-01', '2025-03-02'], REPAIR)).status).toBe('match');
  expect(await pages()).toEqual(['trigger', 'resolve']);
});

test('a missed charge pages through the balances, and a run over other days leaves it open', async () => {
  await miss(`INSERT INTO items VALUES (4, 70, 'charge', 'bo', 'USD', '2025-03-04')`);
  expect((await checkDays(context, '2025-03-04')).breaches).toMatchObject([
    { scope: 'balances', difference: '70.00', batch: '1110.00' },
  ]);
  expect((await checkDays(context, '2025-03-05')).status).toBe('match');
  expect(await pages()).toEqual(['trigger']);
  await checkDays(context, '2025-03-04', REPAIR);
  expect(await pages()).toEqual(['trigger', 'resolve']);
});

test('an altered balance belongs to no day, so any clean run resolves it', async () => {
  await pipeline.ledger.query(
    `UPDATE customer_balances SET current_balance = 0 WHERE customer_id = 'bo'`,
  );
  await checkDays(context, 'all');
  expect(await pages()).toEqual(['trigger']);
  await checkDays(context, '2025-03-05', REPAIR);
  expect(await pages()).toEqual(['trigger', 'resolve']);
});

test('an accepted difference is quiet until it grows', async () => {
  await miss(payment(5, 50, '2025-03-06'));
  await checkDays(context, '2025-03-06');
  expect(await pages()).toEqual(['trigger']);
  expect((await pipeline.attempt('alerts', 'accept')).stderr).toContain('--note');
  await pipeline.trueup('alerts', 'accept', '--note', 'Written off', '--by', 'fay');
  const { alerts } = JSON.parse(await pipeline.trueup('alerts', 'list', '--json'));
  expect(alerts[0]).toMatchObject({
    cause: 'books_differ',
    state: 'accepted',
    accepted_by: 'fay',
    note: 'Written off',
  });
  const { rows } = await pipeline.ledger.query(
    `SELECT actor, note, details FROM audit_log WHERE action = 'accept'`,
  );
  expect(rows).toMatchObject([{ actor: 'fay', note: 'Written off' }]);
  expect(rows[0].details.breaches).toContainEqual(
    expect.objectContaining({ scope: '2025-03-06', difference: '-50.00' }),
  );

  await miss('UPDATE items SET amount = 20 WHERE id = 5');
  expect((await checkDays(context, 'all')).status).toBe('mismatch');
  expect(await pages()).toEqual(['trigger', 'resolve']);

  await miss('UPDATE items SET amount = 20.01 WHERE id = 5');
  await checkDays(context, '2025-03-06');
  expect(await pages()).toEqual(['trigger', 'resolve', 'trigger']);
  expect(await pipeline.attempt('alerts', 'accept', '999', '--note', 'x')).toMatchObject({
    code: 2,
  });
});
