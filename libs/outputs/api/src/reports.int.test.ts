import { hintedItems, ItemEvents, TestPipeline } from '@trueup/testing';
import { updateWindows } from '@trueup/windows';
import { parse } from 'csv-parse/sync';
import { serveApi } from './served-api.fixture';

const DAYS = { from: '2026-03-01', to: '2026-03-02' };
const MERCHANTS = ['=1+1', '<img src=x onerror=alert(1)>'];

let pipeline, api;

beforeAll(async () => {
  const attributes = { merchant: 'shop', status: 'state' };
  pipeline = await TestPipeline.create(hintedItems({ attributes }));
  const paid = MERCHANTS.map((shop, id) => ({ id, shop, state: shop, kind: 'payment' }));
  await new ItemEvents(pipeline).apply(...paid.map((row) => ({ ...row, amount: '49.50' })));
  await updateWindows(pipeline.ledger, 0);
  api = await serveApi(pipeline.context());
});
afterAll(async () => {
  await api.close();
  await pipeline.close();
});

test.each(['revenue', 'reconciliation'])('%s is what the command prints', async (name) => {
  const printed = await pipeline.trueup(
    'report',
    name,
    '--from',
    DAYS.from,
    '--to',
    DAYS.to,
    '--json',
  );
  const { json } = await api.get(`/reports/${name}`, DAYS);
  expect(json).toEqual({ ...JSON.parse(printed), generated_at: expect.any(String) });
  expect(JSON.stringify(json)).toContain('"99.00"');
});

test("users' text stays text in a download and in a page", async () => {
  const path = '/reports/daily-recon?date=2026-03-01';
  const csv = await api.call(`${path}&format=csv`);
  expect(csv.headers['content-disposition']).toBe(
    'attachment; filename="daily-recon-2026-03-01.csv"',
  );
  expect(parse(csv.text).flat()).toEqual(expect.arrayContaining(["'=1+1", MERCHANTS[1]]));
  expect((await api.call(path, { headers: { accept: 'text/csv' } })).text).toBe(csv.text);

  const page = await api.call(`${path}&format=html`);
  expect(page.text).toContain('&#60;img src=x');
  expect(page.text).not.toContain('<img');
});

test.each([
  ['csv', /^section,item/],
  ['html', /^<!doctype html>/],
])("a month's reconciliation report comes as %s", async (format, start) => {
  const { headers, text } = await api.get('/reports/reconciliation', { month: '2026-03', format });
  expect(headers['content-type']).toContain(`text/${format}`);
  expect(text).toMatch(start);
});

test.each([
  ['latency', {}, 422, /authorized_at/],
  ['declines', {}, 422, /decline_reason/],
  ['revenue', { window: '2h' }, 400, /5m, 1h or 1d/],
  ['revenue', { from: DAYS.to, to: DAYS.from }, 400, /earlier day first/],
  ['profit', {}, 404, /no such route/],
])('%s with %j is refused with %i', async (name, query, status, detail) => {
  const { json } = await api.get(`/reports/${name}`, query);
  expect(json).toMatchObject({ status, detail: expect.stringMatching(detail) });
});

test('every listed report has a route', async () => {
  const { reports } = (await api.call('/reports')).json;
  const { paths } = (await api.call('/openapi.json')).json;
  expect(reports).toHaveLength(8);
  for (const { name } of reports) expect(Object.keys(paths)).toContain(`/reports/${name}`);
});
