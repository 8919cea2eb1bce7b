import { Watchdog } from './watchdog';

const CONFIG = {
  alerts: { stale_after: 60_000 },
  reconcile: { every: 300_000, catch_up_timeout: 90_000, statement_timeout: 600_000 },
};
const WELL = {
  silenceSeconds: 1,
  heartbeatAgeSeconds: 1,
  uncheckedSeconds: 1,
  followers: [],
  openLetters: [],
};

const silent = (seconds) => ({ silenceSeconds: seconds, heartbeatAgeSeconds: seconds });
const idle = (seconds) => ({ silenceSeconds: seconds, heartbeatAgeSeconds: null });
const behind = (name, position, seconds) => ({
  followers: [{ name, position, batches: 1, entries: 1, seconds }],
});

/** Looks at each of these seconds, and gives the last verdict on the cause. */
function verdict(cause, looks, watchdog = new Watchdog(CONFIG)) {
  const { causes, firing } = Object.entries(looks)
    .map(([second, health]) => watchdog.judge({ ...WELL, ...health }, Number(second) * 1000))
    .at(-1);
  if (firing.some((alert) => alert.cause === cause)) return 'pages';
  return causes.includes(cause) ? 'resolves' : 'leaves it';
}

test.each([
  ['59 s of silence', 'resolves', { 0: {}, 59: silent(59) }],
  ['60 s of silence', 'pages', { 0: {}, 60: silent(60) }],
  ['a night of silence, just after a start', 'leaves it', { 0: silent(9e4), 29: silent(9e4) }],
  ['a night of silence that goes on', 'pages', { 0: silent(9e4), 30: silent(9e4) }],
  ['silence with no heartbeat and no witness', 'leaves it', { 0: {}, 900: idle(900) }],
])('the stream: %s %s', (_, expected, looks) => {
  expect(verdict('pipeline_stalled', looks)).toBe(expected);
});

test.each([
  [undefined, 900, 'resolves'],
  ['messages wait', 59, 'leaves it'],
  ['messages wait', 60, 'pages'],
])('with no heartbeat, a witness that saw %s for %d s %s', (obstacle, seconds, expected) => {
  const watchdog = new Watchdog(CONFIG);
  watchdog.witness('kafka', obstacle, 0);
  const looks = { 0: idle(9e4), [seconds]: idle(9e4) };
  expect(verdict('pipeline_stalled', looks, watchdog)).toBe(expected);
});

test.each([
  ['aggregator', 'stands for 59 s', 'leaves it', 59, '1'],
  ['aggregator', 'stands for 60 s', 'pages', 60, '1'],
  ['aggregator', 'is catching up', 'resolves', 60, '2'],
  ['archiver', 'stands for under an hour', 'leaves it', 3_599, '1'],
  ['archiver', 'stands for an hour', 'pages', 3_600, '1'],
])('an %s that is a day behind and %s %s', (name, _, expected, seconds, position) => {
  const looks = { 0: behind(name, '1', 9e4), [seconds]: behind(name, position, 9e4) };
  expect(verdict('follower_stalled', looks)).toBe(expected);
});

test.each([
  [1_589, 1_589, 'resolves'],
  [1_590, 1_590, 'pages'],
  [9e4, 600, 'leaves it'],
  [null, 9e4, 'resolves'],
])('books unchecked for %s s, watched for %d s: it %s', (uncheckedSeconds, watched, expected) => {
  const looks = { 0: {}, [watched]: { uncheckedSeconds } };
  expect(verdict('reconciliation_overdue', looks)).toBe(expected);
});

test("the ledger's own outage is held against no stage", () => {
  const watchdog = new Watchdog(CONFIG);
  const health = { ...WELL, ...silent(900), ...behind('aggregator', '1', 900) };
  watchdog.judge(health, 0);
  watchdog.startOver();
  expect(watchdog.judge(health, 900_000).firing).toEqual([]);
});

test('a follower that only commands have moved may stand for any time', () => {
  const [archiver] = behind('archiver', '1', 90_000).followers;
  const watchdog = new Watchdog(CONFIG);
  const health = { ...WELL, followers: [{ ...archiver, isOccasional: true }] };
  watchdog.judge(health, 0);
  expect(watchdog.judge(health, 90_000_000).firing).toEqual([]);
});
