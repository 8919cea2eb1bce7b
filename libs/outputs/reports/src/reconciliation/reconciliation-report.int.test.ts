import { daysOfMonth } from '@trueup/calendar';
import { closePeriod, listPeriods } from '@trueup/period-close';
import { ItemEvents, items, TestPipeline } from '@trueup/testing';
import { reconciliation } from '../reports/reconciliation';
import { runReport } from '../run-report';

// A real run needs Kafka. Here runs are stored as given, to try every order that they may come in.

const MARCH = daysOfMonth('2025-03');
const LAST_DAY = { from: '2025-03-31', to: '2025-04-01' };
const ALL = { from: null, to: null };
const BREACH = {
  scope: '2025-03-31',
  currency: 'USD',
  difference: '-5',
  batch: '5',
  percent: '100',
};
let pipeline, context, events;

const report = (days = MARCH) => runReport(context, reconciliation, { ...days, limit: '100' });
const codes = ({ warnings }) =>
  warnings.map(({ code }) => code).filter((code) => code !== 'not_compared');

async function storeRun(status, days, startedAt = '2025-06-01T00:00:00Z') {
  const head = await pipeline.ledger.query('SELECT max(position) AS position FROM history_batches');
  const breaches = status === 'mismatch' ? [BREACH] : [];
  const body = {
    status,
    ...days,
    totals: [],
    breaches,
    findings: [],
    finding_count: 0,
    ...head.rows[0],
  };
  const { rows } = await pipeline.ledger.query(
    `INSERT INTO reconciliation_runs (requested_by, from_day, to_day, status, started_at, report)
     VALUES ('test', $1, $2, $3, $4, $5) RETURNING id, requested_by, started_at, finished_at`,
    [days.from, days.to, status, startedAt, body],
  );
  return { ...body, ...rows[0] };
}

beforeAll(async () => {
  // New York's March begins at 05:00 UTC and, after the clocks change, ends at 04:00.
  pipeline = await TestPipeline.create(items({ timezone: 'America/New_York' }));
  context = pipeline.context();
  events = new ItemEvents(pipeline);
  await events.apply(
    { id: 1, amount: '100.00', at: '2025-03-01T04:59:59.999999Z' },
    { id: 2, amount: '20.005', at: '2025-03-01T05:00:00Z' },
    { id: 3, amount: '50.00', at: '2025-04-01T03:59:59.999999Z', kind: 'payment' },
    { id: 4, amount: '7.00', at: '2025-04-01T04:00:00Z' },
    { id: 5, amount: '3.00', at: '2025-03-10T12:00:00Z', kind: 'refund' },
    { id: 6, amount: '2.00', at: '2025-03-10T12:00:00Z', kind: 'chargeback' },
    { id: 7, amount: '900.0', at: '2024-01-10T12:00:00Z', currency: 'JPY' },
  );
});
beforeEach(() => pipeline.ledger.query('DELETE FROM reconciliation_runs'));
afterAll(() => pipeline.close());

test("the roll-forward follows the zone's month, and keeps currencies apart", async () => {
  expect((await report()).roll_forward).toMatchObject([
    { currency: 'JPY', opening: '900.0', closing: '900.0', net_revenue: '0' },
    {
      currency: 'USD',
      opening: '100.00',
      movements: { CHARGE: '20.005', PAYMENT: '-50.00', REFUND: '3.00', CHARGEBACK: '2.00' },
      closing: '75.005',
      net_revenue: '45.00',
    },
  ]);
  const april = await report(daysOfMonth('2025-04'));
  expect(april.roll_forward[1]).toMatchObject({ opening: '75.005', closing: '82.005' });
});

test.each([
  ['no run', [], 'not_checked', ['not_checked']],
  ['a run over part of the days', [['match', LAST_DAY]], 'not_checked', ['not_checked']],
  [
    'only an inconclusive run',
    [['inconclusive', MARCH]],
    'not_checked',
    ['not_checked', 'later_run_inconclusive'],
  ],
  [
    'a mismatch, then a match',
    [
      ['mismatch', MARCH],
      ['match', ALL],
    ],
    'match',
    [],
  ],
  [
    'a match, then a mismatch',
    [
      ['match', MARCH],
      ['mismatch', ALL],
    ],
    'mismatch',
    [],
  ],
  [
    'a run before the days were over',
    [['match', ALL, '2025-04-01T03:00:00Z']],
    'check_again',
    ['checked_too_early'],
  ],
  [
    'a later inconclusive run',
    [
      ['match', MARCH],
      ['inconclusive', LAST_DAY],
    ],
    'check_again',
    ['later_run_inconclusive'],
  ],
  [
    'an inconclusive run over other days',
    [
      ['match', MARCH],
      ['inconclusive', daysOfMonth('2025-04')],
    ],
    'match',
    [],
  ],
  [
    'a later mismatch in some of the days',
    [
      ['match', ALL],
      ['mismatch', LAST_DAY],
    ],
    'check_again',
    ['later_run_differs'],
  ],
  [
    'such a mismatch, since cleared',
    [
      ['match', ALL],
      ['mismatch', LAST_DAY],
      ['match', LAST_DAY],
    ],
    'match',
    [],
  ],
  [
    'a doubt over all days, cleared for one',
    [
      ['match', ALL],
      ['inconclusive', ALL],
      ['match', LAST_DAY],
    ],
    'check_again',
    ['later_run_inconclusive'],
  ],
])('the verdict after %s', async (_, runs, status, warnings) => {
  for (const run of runs) await storeRun(...run);
  const found = await report();
  expect([found.status, codes(found)]).toEqual([status, warnings]);
});

test('days that are still running can be reconciled so far', async () => {
  await storeRun('match', ALL);
  const found = await report({ from: '2025-03-01', to: '2199-01-01' });
  expect([found.status, codes(found)]).toEqual(['match', ['days_running']]);
});

test('revenue in the roll-forward that the run did not compare is named', async () => {
  await storeRun('match', MARCH);
  expect((await report()).warnings).toEqual([
    { code: 'not_compared', message: expect.stringContaining('by 45.00 USD') },
  ]);
});

test('only a change dated in or before the days outdates their run', async () => {
  await storeRun('match', MARCH);
  await events.apply({ id: 10, amount: '1.00', at: '2025-04-01T04:00:00Z' });
  expect(await report()).toMatchObject({ status: 'match', unchecked_changes: null });

  await events.apply({ id: 11, amount: '1.00', at: '2025-03-15T00:00:00Z' });
  expect(await report()).toMatchObject({
    status: 'check_again',
    roll_forward: [{}, { closing: '75.005' }],
    unchecked_changes: { entry_count: 1, roll_forward: [{}, { closing: '76.005' }] },
  });
});

describe('closing a month', () => {
  const close = (month, status, note) =>
    closePeriod(context, { month, closedBy: 'cfo', note, check: (days) => storeRun(status, days) });

  test.each([
    ['2199-01', 'match', 'why', 'not_ended'],
    ['2025-03', 'inconclusive', 'why', 'inconclusive'],
    ['2025-03', 'within_tolerance', undefined, 'needs_note'],
    ['2025-03', 'mismatch', 'why', 'differs'],
  ])('%s on a run of %s, with the note %s, is refused', async (month, status, note, outcome) => {
    expect(await close(month, status, note)).toMatchObject({ outcome });
    expect(await listPeriods(pipeline.ledger)).toEqual([]);
  });

  test('a difference that has outgrown its acceptance is refused', async () => {
    await pipeline.ledger.query(
      `INSERT INTO open_breaches (scope, currency, difference, accepted_difference) VALUES ('2025-03-31', 'USD', -5, -4.99)`,
    );
    expect(await close('2025-03', 'mismatch', 'why')).toMatchObject({ outcome: 'differs' });
  });

  test('of two closes at once, one freezes the month and is audited', async () => {
    const both = await Promise.all([1, 2].map(() => close('2025-03', 'within_tolerance', 'small')));
    expect(both.map(({ outcome }) => outcome).sort()).toEqual(['already_closed', 'closed']);
    const { rows } = await pipeline.ledger.query(
      "SELECT actor, action, note FROM audit_log WHERE action = 'close_period'",
    );
    expect(rows).toEqual([{ actor: 'cfo', action: 'close_period', note: 'small' }]);
  });

  test.each(["UPDATE periods SET figures = '{}'", 'DELETE FROM periods', 'TRUNCATE periods'])(
    'the database refuses %s',
    (sql) => expect(pipeline.ledger.query(sql)).rejects.toThrow('A closed month is frozen'),
  );

  test('later entries restate it, in the zone of the close, and leave its figures alone', async () => {
    const closed = await report();
    await events.apply(
      { id: 1, amount: null },
      { id: 3, amount: '50.00', at: '2025-04-01T04:00:00Z', kind: 'payment' },
      { id: 12, amount: '1.250', at: '2025-04-01T03:00:00Z', currency: 'KWD' },
    );
    const recheck = await storeRun('match', ALL);
    pipeline.configure(items({ timezone: 'Asia/Tokyo' }).config);
    const restated = await runReport(pipeline.context(), reconciliation, { ...MARCH, limit: '2' });

    expect(restated).toMatchObject({
      status: 'restated',
      run: closed.run,
      recheck: { id: recheck.id },
      roll_forward: closed.roll_forward,
    });
    expect(restated.restatements).toMatchObject({
      entry_count: 3,
      entries: [
        { source_key: '3', is_reversal: true, moves_opening_balance: false },
        { source_key: '12' },
      ],
      roll_forward: [
        { currency: 'JPY', closing: '900.0' },
        { currency: 'KWD', opening: '0', closing: '1.250' },
        { currency: 'USD', opening: '0.00', closing: '26.005', net_revenue: '-5.00' },
      ],
    });
    expect(await listPeriods(pipeline.ledger)).toMatchObject([
      { month: '2025-03', restatement_count: 3 },
    ]);
  });
});
