import { RefreshSchedule } from './refresh-schedule';

/** The seconds at which it refreshes, looking once a second, where `signsAt` tells what has changed. */
async function refreshes(seconds, signsAt, work = async () => true) {
  let second;
  const ledger = { query: async () => ({ rows: [{ signs: String(signsAt(second)) }] }) };
  const schedule = new RefreshSchedule(ledger, [], undefined, () => second * 1_000);
  const times = [];
  for (second = 0; second <= seconds; second++) {
    if (!(await schedule.isDue())) continue;
    times.push(second);
    await schedule.run(work).catch(() => undefined);
  }
  return times;
}

test.each([
  ['an idle ledger is looked over every five minutes', 600, () => 0, [0, 300, 600]],
  ['a busy one is written once a minute', 130, (second) => second, [0, 60, 120]],
  ['a pause is written at once', 100, (second) => Math.min(second, 20), [0, 21]],
])('%s', async (_, seconds, signsAt, expected) => {
  expect(await refreshes(seconds, signsAt)).toEqual(expected);
});

test('a failure is tried again, ever less often', async () => {
  const times = await refreshes(
    200,
    () => 0,
    () => Promise.reject(new Error('full')),
  );
  expect(times.slice(0, 3)).toEqual([0, 1, 3]);
  expect(times.length).toBeLessThan(12);
});

test('a turn that another archiver had is asked for again', async () => {
  expect(
    await refreshes(
      2,
      () => 0,
      async () => false,
    ),
  ).toEqual([0, 1, 2]);
});
