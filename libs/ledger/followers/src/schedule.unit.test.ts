import { Readiness } from '@trueup/host';
import { runFollower } from './run-follower';
import { Schedule } from './schedule';

const ledgerOf = (row) => ({ query: async () => ({ rows: [row()] }) });

/** Each look is the second at which it is taken, and the position and size of the newest batch. */
async function yields(looks) {
  let look;
  const ledger = ledgerOf(() => ({ position: look[1], entries: look[2] }));
  const pace = { pauseMs: 0, yieldsToWriters: true };
  const schedule = new Schedule(ledger, pace, { now: () => look[0] * 1_000 });
  const answers = [];
  for (look of looks) answers.push(!(await schedule.isDue()));
  return answers;
}

test.each([
  [
    'not to a trickle',
    [
      [0, '1', 5],
      [1, '9', 40],
    ],
    [false, false],
  ],
  [
    'until large batches stop',
    [
      [0, '1', 9_000],
      [2, '2', 9_000],
      [3, '2', 9_000],
      [5, '2', 9_000],
    ],
    [true, true, true, false],
  ],
  [
    'not for ever',
    [
      [0, '1', 9_000],
      [119, '2', 9_000],
      [121, '3', 9_000],
    ],
    [true, true, false],
  ],
  [
    'again to a new backlog',
    [
      [0, '1', 9_000],
      [200, '2', 1],
      [201, '3', 9_000],
    ],
    [true, false, true],
  ],
])('a follower yields %s', async (_, looks, expected) => {
  expect(await yields(looks)).toEqual(expected);
});

/** The seconds at which it runs, looking once a second, where `valuesAt` tells what has changed. */
async function refreshes(seconds, valuesAt, work = async () => 0) {
  let second;
  const ledger = ledgerOf(() => ({ values: String(valuesAt(second)) }));
  const pace = {
    pauseMs: 0,
    onChange: { of: [], quietMs: 1_000, busyEveryMs: 60_000, idleEveryMs: 300_000 },
    retry: { firstMs: 1_000, longestMs: 60_000 },
  };
  const schedule = new Schedule(ledger, pace, { now: () => second * 1_000 });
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
      async () => 'skipped',
    ),
  ).toEqual([0, 1, 2]);
});

/** The times at which a follower starts its runs, each given as its size and how long it takes. */
async function startTimes(pace, runs, newestBatch = { position: '1', entries: 1 }) {
  let nowMs = 0;
  const clock = { now: () => nowMs, sleep: async (ms) => void (nowMs += ms) };
  const stop = new AbortController();
  const { signal } = stop;
  const context = { ledger: ledgerOf(() => newestBatch) };
  const host = { context, readiness: new Readiness(console, signal), signal };
  const times = [];
  await runFollower(host, { name: 'one', pace, clock }, async () => {
    const [size, tookMs] = runs[times.length];
    times.push(nowMs);
    nowMs += tookMs;
    if (times.length === runs.length) stop.abort();
    return size;
  });
  return times;
}

// prettier-ignore
test.each([
  ['from the end of a run', { pauseMs: 500 }, [[0, 20], [9, 0], [0, 0]], [0, 520, 1_020]],
  ['less with a backlog', { pauseMs: 500, backlog: { size: 5, pauseMs: 100 } }, [[5, 0], [4, 0], [0, 0]], [0, 100, 600]],
  ['longer after slow work', { pauseMs: 500, pauseFactor: 10 }, [[0, 10], [0, 90], [0, 0]], [0, 510, 1_500]],
  ['ten minutes at most for that', { pauseMs: 500, pauseFactor: 10 }, [[0, 90_000], [0, 0]], [0, 690_000]],
  ['as long as its pace says', { pauseMs: 3_600_000 }, [[0, 0], [0, 0]], [0, 3_600_000]],
])('a follower pauses %s', async (_, pace, runs, expected) => {
  expect(await startTimes(pace, runs)).toEqual(expected);
});

test('a follower that yields looks again after each pause', async () => {
  const pace = { pauseMs: 700, yieldsToWriters: true };
  expect(await startTimes(pace, [[0, 0]], { position: '1', entries: 9_000 })).toEqual([2_100]);
});
