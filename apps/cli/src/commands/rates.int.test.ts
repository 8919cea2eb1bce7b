import { hintedItems, itemEvent, ledgerLines, TestPipeline } from '@trueup/testing';

let pipeline;

beforeAll(async () => {
  pipeline = await TestPipeline.create(hintedItems({}, { reporting_currency: 'GBP' }));
});
afterAll(() => pipeline.close());

const json = async (...args) => JSON.parse(await pipeline.trueup(...args, '--json'));
const revenue = async () => (await json('report', 'revenue')).rows;

function ingest(id, currency) {
  const event = itemEvent('c', { id, kind: 'payment', amount: '99.00', currency });
  return pipeline.trueup('ingest', pipeline.write('events.json', event));
}

test('with no service running, entries and rates may come in either order', async () => {
  const ecb = pipeline.write('ecb.csv', 'Date,USD,GBP,\n2026-02-27,1.25,0.8,\n');
  await ingest(1, 'EUR');
  expect(await revenue()).toMatchObject([
    { day: '2026-03-01', currency: 'EUR', net: '99.00', reporting_net: null },
  ]);
  expect(await json('rates', 'import', ecb)).toMatchObject({ added: 2, missing: [] });
  await ingest(2, 'USD');
  expect(await revenue()).toMatchObject([{ reporting_net: '79.20' }, { reporting_net: '63.36' }]);

  expect(await pipeline.trueup('rates', 'import', ecb)).toContain(
    '0 new, 0 corrected, 2 unchanged',
  );
  const fix = pipeline.write('fix.csv', 'date,base,quote,rate\n2026-02-27,EUR,GBP,0.9');
  await pipeline.trueup('rates', 'import', fix, '--by', 'ann');
  expect(await pipeline.trueup('report', 'revenue', '--day', '2026-03-01')).toMatch(
    /NET REVENUE OF 160.38 GBP[^]*Net in GBP/,
  );
  expect(
    await ledgerLines(
      pipeline,
      "SELECT details #>> '{corrections,0,was}' AS was, actor = 'ann' FROM audit_log WHERE action = 'rates import' ORDER BY id",
    ),
  ).toEqual(['null false', '0.8 true']);
});

test('a quote far from the cross rate that stood for its day is named', async () => {
  const own = 'date,base,quote,rate\n2026-03-01,EUR,USD,1.3\n2026-03-01,USD,GBP,1.39';
  expect(await json('rates', 'import', pipeline.write('back.csv', own))).toMatchObject({
    added: 2,
    warnings: [expect.stringMatching(/back.csv:3: 1 USD is now 1.39 GBP .* gave 0.72\./)],
  });
});

test('a report that cannot be made exits 2 and says why', async () => {
  expect(await pipeline.attempt('report', 'latency', '--payment-method', 'card')).toMatchObject({
    code: 2,
    stdout: '',
    stderr: expect.stringContaining('authorized_at and completed_at and payment_method'),
  });
});
