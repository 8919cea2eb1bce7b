import { sum } from '@trueup/money';
import {
  billing,
  checkDays,
  compareWithBilling,
  REPAIR,
  TestPipeline,
  writeUnseen,
} from '@trueup/testing';

// A seed picks each fault's victim and size. The victims are noted payments of customers and days
// of their own, which the generator leaves alone: its next change to a row would heal that row.

const SEEDS = [1, 2, 3];
const VICTIMS = 400;
const FIRST_ID = 9_000_000_000;

const edit = (change) => (size) =>
  `UPDATE billing.payments SET ${change.replace('$size', size)} WHERE id = $id`;
const ROW_FAULTS = [
  {
    kind: 'extra',
    cause: 'deleted_unseen',
    fields: [],
    sql: () => 'DELETE FROM billing.payments WHERE id = $id',
  },
  { kind: 'extra', cause: 'deleted_unseen', fields: [], sql: edit(`status = 'declined'`) },
  { kind: 'different', fields: ['amount'], sql: edit('amount_minor = amount_minor + 1') },
  { kind: 'different', fields: ['amount'], sql: edit('amount_minor = amount_minor + $size') },
  { kind: 'different', fields: ['customer_id'], sql: edit('customer_id = customer_id + $size') },
  {
    kind: 'different',
    fields: ['occurred_at'],
    sql: edit(`completed_at = completed_at - interval '1 day'`),
  },
  { kind: 'different', fields: ['currency'], sql: edit(`currency = 'CHF'`) },
  {
    kind: 'missing',
    fields: [],
    sql: (size) =>
      `INSERT INTO billing.payments (id, customer_id, amount_minor, currency, note) VALUES (-$id, 1, ${size}, 'KWD', 'planted')`,
  },
];

const BALANCE = `customer_id = '$id' RETURNING 'customer_balances' AS source_table, customer_id || ' ' || currency AS source_key`;
const WINDOW_KEY = `RETURNING 'revenue_windows' AS source_table,
  concat_ws(' ', window_size, to_char(window_start, 'YYYY-MM-DD"T"HH24:MI:SS"Z"'), currency) AS source_key`;
const windowOf = (size) => `window_size = '${size}' AND window_start = '$day' ${WINDOW_KEY}`;
const PROJECTION_FAULTS = [
  [
    'different',
    `UPDATE customer_balances SET current_balance = current_balance + 0.01 WHERE ${BALANCE}`,
  ],
  ['different', `UPDATE customer_balances SET current_balance = 'NaN' WHERE ${BALANCE}`],
  ['missing', `DELETE FROM customer_balances WHERE ${BALANCE}`],
  [
    'extra',
    `INSERT INTO customer_balances VALUES ('$id', 'JPY', 1) ${BALANCE.slice(BALANCE.indexOf('RETURNING'))}`,
  ],
  ...['5m', '1h', '1d'].flatMap((size) => [
    ['different', `UPDATE revenue_windows SET net = net - 0.01 WHERE ${windowOf(size)}`],
    ['different', `UPDATE revenue_windows SET payment_count = 2 WHERE ${windowOf(size)}`],
    ['different', `UPDATE revenue_windows SET gross = 'NaN' WHERE ${windowOf(size)}`],
    ['missing', `DELETE FROM revenue_windows WHERE ${windowOf(size)}`],
    [
      'extra',
      `INSERT INTO revenue_windows VALUES ('${size}', '$day', 'JPY', 1, 0, 0, 1, 1) ${WINDOW_KEY}`,
    ],
  ]),
];

let pipeline, context, workload, victims;

beforeAll(async () => {
  pipeline = await TestPipeline.create(billing());
  await pipeline.trueup('generate', '--duration', '0', '--backfill-days', '10');
  // Midnights in winter, where a window of every size starts.
  const { rows } = await pipeline.source.query(
    `INSERT INTO billing.payments (id, customer_id, amount_minor, currency, completed_at, note)
     SELECT ${FIRST_ID} + n, ${FIRST_ID} + n, 1000 + n, 'USD', make_date(2015 + n / 80, 1, 1) + n % 80, 'planted'
     FROM generate_series(1, ${VICTIMS}) n RETURNING id, completed_at::date AS day`,
  );
  victims = rows;
  await pipeline.start();
  context = pipeline.context();
  workload = pipeline.spawn('generate', '--rate', '200', '--seed', '5');
});
afterAll(() => pipeline.close());

const byKey = (a, b) => (a.source_key < b.source_key ? -1 : 1);

test.each(SEEDS)(
  'seed %i: every fault is named, and repair gets back to a match under traffic',
  async (seed) => {
    let state = seed;
    const below = (bound) => (state = (state * 48_271) % 2_147_483_647) % bound;
    const aim = (sql) => {
      const [{ id, day }] = victims.splice(below(victims.length), 1);
      return [id, sql.replaceAll('$id', id).replaceAll('$day', day)];
    };

    const planted = [];
    const missed = ROW_FAULTS.map(({ kind, cause = 'never_received', fields, sql }) => {
      const [id, statement] = aim(sql(1 + below(10 ** below(6))));
      planted.push({
        source_table: 'billing.payments',
        source_key: kind === 'missing' ? `-${id}` : id,
        kind,
        cause,
        fields,
      });
      return statement;
    });
    await writeUnseen(pipeline, 'billing.payments', missed.join(';'));
    for (const [kind, sql] of PROJECTION_FAULTS) {
      const { rows } = await pipeline.ledger.query(aim(sql)[1]);
      planted.push({ ...rows[0], kind, cause: 'projection_altered' });
    }

    const { status, findings, totals } = await checkDays(context, 'all');
    expect(status).toBe('mismatch');
    expect(findings.toSorted(byKey)).toMatchObject(planted.toSorted(byKey));
    const effects = findings.flatMap((finding) => finding.effects);
    for (const { day, currency, realtime, batch } of totals) {
      const nets = effects
        .filter((one) => one.day === day && one.currency === currency)
        .map(({ net }) => net);
      expect(sum([batch, ...nets, `-${realtime}`.replace('--', '')])).toMatch(/^[0.]+$/);
    }

    expect(await checkDays(context, 'all', REPAIR)).toMatchObject({
      status: 'match',
      repair: { rows_reread: ROW_FAULTS.length },
    });
    expect(workload.child.exitCode).toBeNull();
  },
);

test('after the repairs, balances and windows equal SQL on the source', async () => {
  expect((await workload.stop()).code).toBe(0);
  await pipeline.wait();
  expect((await compareWithBilling(pipeline.source, pipeline.ledger)).differences).toEqual([]);
});
