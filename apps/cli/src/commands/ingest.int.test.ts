import { gzipSync } from 'node:zlib';
import { MAX_MESSAGE_BYTES } from '@trueup/change-events';
import { ingest } from '@trueup/file-import';
import { eventually, hintedItems, itemEvent, ledgerLines, TestPipeline } from '@trueup/testing';

let pipeline;

beforeAll(async () => {
  pipeline = await TestPipeline.create(hintedItems({}, { dead_letters: { max_open: 20 } }));
  for (const name of ['SOURCE_URL', 'KAFKA_BROKERS', 'CONNECT_URL']) {
    delete pipeline.env[`TRUEUP_${name}`];
  }
});
afterAll(() => pipeline.close());

const lines = (sql, ...values) => ledgerLines(pipeline, sql, values);
const balanceOf = async (customer) => (await pipeline.balances())[`${customer} USD`];
const ingestFile = (name, content) =>
  ingest(pipeline.context(), [pipeline.write(name, content)], () => undefined);

/** Leaves the customer owing 15, with a tombstone on the way. */
const story = (customer) => [
  itemEvent('c', { id: `${customer} 1`, customer, amount: '10.00' }),
  itemEvent('c', { id: `${customer} 2`, customer, amount: '7.00' }),
  itemEvent('d', { id: `${customer} 2` }),
  'null',
  itemEvent('u', { id: `${customer} 1`, customer, amount: '15.00' }),
];
const kcat = (event) =>
  JSON.stringify({
    topic: 'items',
    offset: 1,
    key: '{}',
    payload: event === 'null' ? null : event,
  });

test.each([
  ['gzip', (events) => gzipSync(events.join('\n'))],
  ['joined gzips', (events) => Buffer.concat(events.map((event) => gzipSync(`${event}\n`)))],
  ['key, tab, value', (events) => events.map((event) => `{"id":1}\t${event}\n`).join('')],
  ['no schema name', (events) => events.join('\n').replaceAll('"schema":"public",', '')],
  ['kcat -J', (events) => events.map(kcat).join('\n')],
  ['CRLF and blank lines', (events) => `\uFEFF${events.join('\r\n \r\n')}\r\n`],
  ['UTF-16, café', (events) => Buffer.from(`\uFEFF${events.join('\r\n')}`, 'utf16le')],
])('reads %s', async (customer, format) => {
  expect(await ingestFile('dump', format(story(customer)))).toMatchObject({
    applied: 4,
    markers: 1,
    held: 0,
  });
  expect(await balanceOf(customer)).toBe('15');
});

test('the same dump again changes nothing', async () => {
  const dump = [...story('again'), 'garbage\0', itemEvent('c', { id: 'nan', amount: 'NAN' })].join(
    '\n',
  );
  const state = () =>
    lines(`SELECT (SELECT count(*) FROM transaction_history) AS entries, sum(version),
                  (SELECT count(*) FROM dead_letters) AS letters FROM customer_balances`);
  expect(await ingestFile('again', dump)).toMatchObject({ applied: 4, held: 2 });
  const before = await state();
  expect(await ingestFile('again', dump)).toMatchObject({ applied: 0, replays: 5 });
  expect(await state()).toEqual(before);
});

test('an oversized line is held, and the lines around it are applied', async () => {
  await ingestFile(
    'large',
    story('large')
      .toSpliced(1, 0, 'x'.repeat(MAX_MESSAGE_BYTES + 99_999))
      .join('\n'),
  );
  expect(await balanceOf('large')).toBe('15');
  expect(
    await lines("SELECT reason, origin_offset FROM dead_letters WHERE origin_name LIKE '%large'"),
  ).toEqual(['message_too_large 2']);
});

test('a truncated gzip is reported, its whole lines are applied, and its broken one is not held', async () => {
  const stored = gzipSync(story('cut').join('\n'), { level: 0 });
  await expect(ingestFile('cut', stored.subarray(0, -50))).rejects.toThrow(
    /cut to its end: unexpected end of file/,
  );
  expect(await balanceOf('cut')).toBe('10');
  expect(await lines("SELECT id FROM dead_letters WHERE origin_name LIKE '%cut'")).toEqual([]);
});

test.each([
  ['pretty', JSON.stringify(JSON.parse(story('pretty')[0]), null, 2), 'jq -c .'],
  ['array', `[${story('array').join()}]`, "jq -c '.[]'"],
  ['flood', 'id,amount\n'.repeat(30), /flood:1: .*not valid JSON[^]*20 open dead letters/],
])(
  'a wrong kind of file (%s) stops with advice, and fills no table',
  async (name, content, message) => {
    await expect(ingestFile(name, content)).rejects.toThrow(message);
    expect(
      await lines('SELECT id FROM dead_letters WHERE origin_name LIKE $1', `%${name}`),
    ).toEqual([]);
  },
);

test('the command applies standard input as it comes, then updates the windows and sums up', async () => {
  const running = pipeline.spawn('ingest');
  const payment = { id: 'piped', customer: 'piped', kind: 'payment', amount: '9.99' };
  running.child.stdin.write(`${itemEvent('c', payment)}\n`);
  await eventually(async () => expect(await balanceOf('piped')).toBe('-9.99'));
  running.child.stdin.end(itemEvent('c', payment, { table: 'notes' }));
  expect(await running.exited).toMatchObject({
    code: 0,
    stdout: expect.stringMatching(/^2 events: 1 applied.*\nSkipped 1 event of public.notes/),
  });
  expect(await lines('SELECT DISTINCT gross FROM revenue_windows')).toEqual(['9.99']);
});

test('a missing file is named before any other is applied', async () => {
  const present = pipeline.write('present', story('present').join('\n'));
  expect(await pipeline.attempt('ingest', present, 'absent.json')).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('Cannot read absent.json'),
  });
  expect(await balanceOf('present')).toBeUndefined();
});
