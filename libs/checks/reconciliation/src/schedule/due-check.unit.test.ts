import { dueCheck } from './due-check';

const ALL = { range: null };
const days = (from, to) => ({ range: { from: `2026-${from}`, to: `2026-${to}` } });
const ms = (time) => (time ? Date.parse(`2026-${time}Z`) : null);

function due({
  now,
  last,
  conclusive = last,
  full,
  ended = last,
  zone = 'UTC',
  nightly = '02:00',
}) {
  const past = {
    nowMs: ms(now),
    scheduledMs: ms(last),
    conclusiveMs: ms(conclusive),
    fullMs: ms(full),
    endedMs: ms(ended),
  };
  return dueCheck(
    past,
    { timezone: zone, reconcile: { every: 300_000, days: 2, nightly_at: nightly } },
    5_000,
  );
}

test.each([
  ['the first run covers everything', { now: '03-10T12:00' }, ALL],
  [
    'nothing is due early',
    { now: '03-10T12:04', last: '03-10T12:00', full: '03-10T02:00' },
    undefined,
  ],
  [
    'two days are due after five minutes',
    { now: '03-10T12:05', last: '03-10T12:00', full: '03-10T02:00' },
    days('03-09', '03-10'),
  ],
  [
    'a tick that is a little early counts',
    { now: '03-10T12:04:59', last: '03-10T12:00', full: '03-10T02:00' },
    days('03-09', '03-10'),
  ],
  [
    'the night does not wait for the interval',
    { now: '03-10T02:00', last: '03-10T01:59', full: '03-09T02:00' },
    ALL,
  ],
  [
    'missed nights are made up',
    { now: '03-10T15:00', last: '03-05T12:00', full: '03-05T02:00' },
    ALL,
  ],
  [
    'a failed night is not tried again at once',
    { now: '03-10T02:02', last: '03-10T02:00', full: '03-09T02:00' },
    undefined,
  ],
  [
    'a failed night is tried again',
    { now: '03-10T02:05', last: '03-10T02:00', full: '03-09T02:00' },
    ALL,
  ],
  [
    'days that went unchecked are made up',
    { now: '03-10T01:00', last: '03-10T00:55', conclusive: '03-09T20:00', full: '03-09T02:00' },
    days('03-08', '03-10'),
  ],
  [
    'days are those of the zone',
    { now: '03-10T16:00', last: '03-10T15:30', full: '03-09T17:00', zone: 'Asia/Tokyo' },
    days('03-10', '03-11'),
  ],
  [
    'a night time that the clocks skip still comes',
    {
      now: '03-29T03:00',
      last: '03-29T00:00',
      full: '03-28T01:30',
      zone: 'Europe/London',
      nightly: '01:30',
    },
    ALL,
  ],
  [
    'someone waiting gets a turn between runs',
    { now: '03-10T12:10', last: '03-10T12:00', ended: '03-10T12:10', full: '03-10T02:00' },
    undefined,
  ],
])('%s', (_, past, expected) => {
  expect(due(past)).toEqual(expected);
});
