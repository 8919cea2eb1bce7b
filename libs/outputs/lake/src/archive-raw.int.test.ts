import { cpSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { eventually, ledgerLines, sale, shop, TestPipeline, writeEvents } from '@trueup/testing';
import { archiveRaw } from './archive-raw';
import { FolderStore } from './folder-store';
import { Lake } from './lake';
import { duckLines, parquetFilesIn } from './lake.fixture';

let pipeline, context, lake;
let lastId = 0;

function reconfigure(settings = {}) {
  pipeline.configure(shop(settings).config);
  context = pipeline.context();
}

beforeAll(async () => {
  pipeline = await TestPipeline.create(shop());
  lake = pipeline.env.TRUEUP_LAKE_URL = join(pipeline.dir, "finance's lake");
  reconfigure();
});
afterAll(() => pipeline.close());
afterEach(() => jest.restoreAllMocks());

const write = (...rows) =>
  writeEvents(
    context,
    rows.map((row) => sale({ id: ++lastId, amount: '1', ...row })),
  );
const archive = () => Lake.claim(context, (claimed) => archiveRaw(claimed, () => undefined));
const inRaw = (columns) =>
  duckLines(lake, `SELECT ${columns} FROM 'raw/**/*.parquet' ORDER BY entry_id`);
const inHistory = (columns) =>
  ledgerLines(pipeline, `SELECT ${columns} FROM transaction_history ORDER BY entry_id`);
const recordAt = (time) =>
  pipeline.ledger.query(`ALTER TABLE transaction_history ALTER recorded_at SET DEFAULT '${time}'`);

test("raw/ has history's columns and values, and a growing hour stays one file", async () => {
  await recordAt('2026-04-01T09:59:59.999999Z');
  const amounts = [
    '-99999999999999999999.999999999999999999',
    '0.000000000000000001',
    `1.5${'0'.repeat(30)}`,
  ];
  const customers = ['a,"b"\r\nc\\', '\\.', 'NULL', '客'];
  for (const [index, customer] of customers.entries()) {
    await write({
      customer,
      amount: amounts[index] ?? '0',
      at: `${1901 + index * 99}-01-01T00:00:00.000001Z`,
    });
    await archive();
  }

  expect(parquetFilesIn(lake)).toEqual([
    'raw/year=2026/month=04/day=01/hour=09/entries-000000000001.parquet',
  ]);
  const { fields } = await pipeline.ledger.query('SELECT * FROM transaction_history');
  const described = "DESCRIBE FROM read_parquet('raw/**/*.parquet', hive_partitioning = false)";
  expect(await duckLines(lake, `SELECT column_name FROM (${described})`)).toEqual(
    fields.map(({ name }) => name),
  );
  expect(await inRaw('customer_id, amount::text, epoch_us(occurred_at), tax_amount')).toEqual(
    await inHistory(
      'customer_id, amount::numeric(38,18), (extract(epoch FROM occurred_at) * 1e6)::bigint, tax_amount',
    ),
  );
});

test.each([0, 1, 2, 3, 4, 5])(
  'a crash at point %i of a round leaves no entry twice, and no gap',
  async (point) => {
    // One round over two hours puts three files: the marker, and one for each hour.
    for (const hour of [10 + point, 11 + point]) {
      await recordAt(`2026-04-01T${hour}:30:00Z`);
      await write({}, {});
    }
    const { put } = FolderStore.prototype;
    let points = 0;
    const mayCrash = () => (points++ === point ? Promise.reject(new Error('crash')) : undefined);
    jest.spyOn(FolderStore.prototype, 'put').mockImplementation(async function (path, file, fence) {
      await put.call(this, path, file, () => fence().then(mayCrash));
      await mayCrash();
    });
    await expect(archive()).rejects.toMatchObject({ cause: { message: 'crash' } });
    const ids = await inRaw('entry_id');
    expect(ids).toEqual([...new Set(ids)]);

    await write({});
    await archive();
    const hours = "entry_id, to_char(recorded_at, 'HH24')";
    expect(await inRaw('entry_id, hour')).toEqual(await inHistory(hours));
  },
);

test.each(['before', 'after'])(
  'an archiver that froze %s its fence cannot put an older file back',
  async (when) => {
    await write({});
    const overtake = async () => {
      jest.restoreAllMocks();
      await write({});
      await archive();
    };
    const { put } = FolderStore.prototype;
    jest.spyOn(FolderStore.prototype, 'put').mockImplementation(function (path, file, fence) {
      const frozen =
        when === 'before' ? () => overtake().then(fence) : () => fence().then(overtake);
      return put.call(this, path, file, path.startsWith('raw') ? frozen : fence);
    });
    await expect(archive()).rejects.toThrow('Writing the lake');
    expect(await inRaw('entry_id')).toEqual(await inHistory('entry_id'));
  },
);

test('the service archives entries as they come, beside a second one', async () => {
  const services = [pipeline.spawn('run', 'archiver'), pipeline.spawn('run', 'archiver')];
  await Promise.all(services.map((one) => one.ready()));
  await write({}, {});
  await eventually(async () =>
    expect(await inRaw('entry_id')).toEqual(await inHistory('entry_id')),
  );
  for (const service of services)
    expect(await service.stop()).toMatchObject({ code: 0, stderr: '' });
});

test.each([
  ['is damaged', () => '{'],
  [
    "is another ledger's",
    () => JSON.stringify({ lake: crypto.randomUUID(), pipeline: pipeline.name, position: '1' }),
  ],
  [
    'is ahead of the ledger',
    (lake) => JSON.stringify({ lake, pipeline: pipeline.name, position: '999' }),
  ],
  ['is an older copy', (lake) => JSON.stringify({ lake, pipeline: pipeline.name, position: '1' })],
  ['to say whose', () => undefined],
])('a lake is refused with "%s"', async (message, markerOf) => {
  const copy = join(pipeline.dir, message);
  cpSync(lake, copy, { recursive: true });
  const marker = markerOf((await ledgerLines(pipeline, 'SELECT id FROM lakes'))[0]);
  if (marker) writeFileSync(join(copy, '_trueup.json'), marker);
  else rmSync(join(copy, '_trueup.json'));
  pipeline.env.TRUEUP_LAKE_URL = copy;
  const claim = Lake.claim(pipeline.context(), () => Promise.resolve());
  pipeline.env.TRUEUP_LAKE_URL = lake;
  await expect(claim).rejects.toThrow(message);
});

test('an amount that is too fine or too large is refused, and so is a second type in one lake', async () => {
  await write({ amount: '0.33333333333333333333' });
  const { code, stderr } = await pipeline.attempt('archive');
  expect({ code, stderr }).toEqual({
    code: 2,
    stderr: expect.stringMatching(
      /amount 0\.3{20} in DECIMAL\(38,18\) exactly.*\nSet lake\.decimals/,
    ),
  });

  reconfigure({ lake: { decimals: 20 } });
  await expect(archive()).rejects.toThrow('must have one type');
  rmSync(lake, { recursive: true });
  await expect(archive()).rejects.toThrow(/amount -9{20}\.9{18} in DECIMAL\(38,20\)/);
});
