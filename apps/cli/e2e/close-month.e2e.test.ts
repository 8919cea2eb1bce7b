import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { items, TestPipeline, writeUnseen } from '@trueup/testing';

const IMAGE = '<img src=x onerror=alert(1)>';
const MARCH = ['report', 'reconciliation', '--month', '2025-03'];
let pipeline, services;

const json = async (...args) => JSON.parse(await pipeline.trueup(...args, '--json'));

const unseen = (sql) => writeUnseen(pipeline, 'items', sql);

async function sourceFigures() {
  const { rows } = await pipeline.source.query(
    `SELECT currency, coalesce(sum(owed) FILTER (WHERE at < '2025-03-01 00:00+13'), 0) AS opening, sum(owed) AS closing,
            coalesce(-sum(owed) FILTER (WHERE at >= '2025-03-01 00:00+13' AND kind <> 'charge'), 0) AS net_revenue
     FROM items, LATERAL (SELECT CASE kind WHEN 'payment' THEN -amount ELSE amount END AS owed) signed
     WHERE at < '2025-04-01 00:00+13' GROUP BY 1 ORDER BY 1`,
  );
  return rows;
}

beforeAll(async () => {
  pipeline = await TestPipeline.create(items({ timezone: 'Pacific/Auckland' }));
  await pipeline.source.query(
    `INSERT INTO items (id, amount, kind, customer, currency, at) VALUES
       (1, 500, 'charge', $1, 'USD', '2025-02-28 23:59:59.999999+13'),
       (2, 120.50, 'payment', '=1+1', 'USD', '2025-03-01 00:00+13'),
       (3, 20.25, 'refund', 'ann', 'USD', '2025-03-31 23:59:59.999999+13'),
       (4, 70, 'payment', 'ann', 'USD', '2025-04-01 00:00+13'),
       (5, 9000, 'payment', $2, 'JPY', '2025-03-15 12:00+13')`,
    [IMAGE, '\x1b[2J\u202e"a",\r\nb'],
  );
  services = await pipeline.start();
});
afterAll(() => pipeline.close());

test('a month closes once its differences are repaired or accepted, and is then restated', async () => {
  await unseen('UPDATE items SET amount = 130.50 WHERE id = 2');
  expect(await pipeline.attempt('period', 'close', '2025-03', '--note', 'hurry')).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('120.50 USD in the ledger and 130.50 USD in the source'),
  });
  const repaired = await pipeline.reconcile('--all', '--repair', '--by', '@tom');

  await unseen(
    `INSERT INTO items VALUES (6, 11, 'payment', '${IMAGE}', 'USD', '2025-03-09 12:00+13')`,
  );
  expect((await pipeline.attempt(...MARCH, '--check')).code).toBe(1);
  await pipeline.trueup(
    'alerts',
    'accept',
    'books_differ',
    '--note',
    '</td><script>',
    '--by',
    'cfo',
  );
  await pipeline.trueup('period', 'close', '2025-03', '--note', '-agreed', '--by', 'cfo');
  // The accepted row gets into the ledger after all, and an earlier one changes.
  await pipeline.source.query(
    'UPDATE items SET amount = amount + 1 WHERE id IN (1, 4, 5); UPDATE items SET amount = amount WHERE id = 6',
  );
  await pipeline.wait();

  const report = await json(...MARCH);
  expect(report).toMatchObject({
    status: 'restated',
    period: { closed_by: 'cfo', note: '-agreed' },
    currency_totals: [
      { currency: 'JPY', realtime: '9000.00', batch: '9000.00' },
      { currency: 'USD', realtime: '110.25', batch: '121.25', difference: '-11.00' },
    ],
    roll_forward: [{ closing: '-9000.00' }, { opening: '500.00', closing: '389.75' }],
    findings: [{ source_key: '6', kind: 'missing' }],
    repairs: [
      { requested_by: '@tom', effects: [{ currency: 'USD', entries: 2, amount: '-10.00' }] },
    ],
    acceptances: [{ accepted_by: 'cfo' }],
    restatements: { entry_count: 5, roll_forward: await sourceFigures() },
  });
  expect(report.warnings.map(({ code }) => code)).toEqual(['restated']);
  expect(await json('report', 'reconciliation', '--day', '2025-04-01')).toMatchObject({
    repairs: [],
    acceptances: [],
  });

  const repairs = await json('explain', '--source', 'public.items', '--key', '2');
  expect(repairs.entries.at(-1).origin).toMatchObject({
    kind: 'repair',
    run: repaired.repair.run,
    requested_by: '@tom',
  });
  expect((await json('explain', IMAGE)).entries.at(-1)).toMatchObject({
    origin: {
      kind: 'kafka',
      topic: `${pipeline.name}.public.items`,
      offset: expect.stringMatching(/^\d+$/),
    },
    source_lsn: expect.stringMatching(/^\d+$/),
    running_balance: '490.00',
  });

  expect(await pipeline.attempt('period', 'close', '2025-03')).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('2025-03 is already closed, by cfo'),
  });
  expect(await pipeline.trueup('period', 'list')).toMatch(/2025-03 .* cfo .* mismatch +5 +-agreed/);
});

test("users' text stays text in a terminal, a spreadsheet and a page", async () => {
  const text = await pipeline.trueup('period', 'show', '2025-03');
  const csv = await pipeline.trueup(...MARCH, '--csv');
  await pipeline.trueup(...MARCH, '--out', 'march.html');
  const html = readFileSync(join(pipeline.dir, 'march.html'), 'utf8');
  for (const output of [text, csv, html]) {
    expect(output).toContain('\\u001b[2J\\u202e');
    expect(output.replaceAll('\n', '')).not.toMatch(/[\p{Cc}\u202e]/u);
  }
  expect(text).toMatch(/Closing balance +-9,000 +389\.75/);

  expect(csv).toContain('\ntotal,net,,USD,110.25,121.25,-11.00,');
  expect(csv).toContain(`,"'@tom",`);
  expect(csv).toContain(`,"'-agreed"\n`);
  const bare = csv.trimEnd().replace(/"(?:[^"]|"")*"/g, 'text');
  expect(new Set(bare.split('\n').map((line) => line.split(',').length))).toEqual(new Set([14]));

  expect(html).toContain('&#60;img src=x onerror=alert(1)&#62;');
  expect(html).not.toMatch(/<(img|script|link|iframe)|https?:|url\(|@import/);
});

test('a clean month closes without a note, and one that cannot be checked stays open', async () => {
  expect(await json('period', 'close', '2025-02')).toMatchObject({ run: { status: 'match' } });
  expect(await json('period', 'show', '2025-02')).toMatchObject({ status: 'match', warnings: [] });

  await services.stop();
  await pipeline.source.query('DELETE FROM items WHERE id = 4');
  expect(await pipeline.attempt('period', 'close', '2025-04', '--timeout', '1')).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('2025-04 stays open'),
  });
  const april = await pipeline.trueup('report', 'reconciliation', '--month', '2025-04');
  expect(april).toContain('CHECK AGAIN');
  expect(april).toContain('could not check the books');
});
