import { hintedItems, itemEvent, TestPipeline, writeEvents } from '@trueup/testing';

let pipeline;

beforeAll(async () => {
  pipeline = await TestPipeline.create(hintedItems());
  const rows = Array.from({ length: 2_000 }, (_, id) => ({ id, amount: '1.00' }));
  const odd = { id: 2_000, amount: '1.00', customer: 'bo\u009b31m\u202e' };
  await writeEvents(
    pipeline.context(),
    [...rows, odd].map((row) => itemEvent('c', row)),
  );
});
afterAll(() => pipeline.close());

test('a reader that leaves early ends the command quietly', async () => {
  const explain = pipeline.spawn('explain', 'ann', '--limit', '2000', '--json');
  explain.child.stdout.destroy();
  expect(await explain.exited).toMatchObject({ code: 0, stderr: '' });
});

test("JSON carries a user's control characters without handing them to the terminal", async () => {
  const printed = await pipeline.trueup('explain', 'bo\u009b31m\u202e', '--json');
  expect(printed).toMatch(/^[\n -~]+$/);
  expect(JSON.parse(printed).subject).toEqual({ customer: 'bo\u009b31m\u202e' });
});

test.each([
  ['migrate --json', 0, { applied: [] }],
  ['rebuild --json', 0, { balances: 0 }],
  ['wait --timeout 1 --json', 1, { caught_up: false }],
])('trueup %s prints JSON alone, and exits %d', async (line, code, result) => {
  const outcome = await pipeline.spawn(...line.split(' ')).exited;
  expect(outcome.code).toBe(code);
  expect(JSON.parse(outcome.stdout)).toMatchObject(result);
  expect(outcome.stderr).not.toContain('\x1b');
});

test.each([
  ['reconcil', 'Did you mean reconcile?'],
  ['explain ann --at yesterday', 'is not a date or a time'],
])('trueup %s exits 2 with advice and no stack trace', async (line, advice) => {
  const { code, stdout, stderr } = await pipeline.spawn(...line.split(' ')).exited;
  expect({ code, stdout }).toEqual({ code: 2, stdout: '' });
  expect(stderr).toContain(advice);
  expect(stderr).not.toMatch(/^\s+at /m);
});
