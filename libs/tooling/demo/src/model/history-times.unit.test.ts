import { DAY_MS } from './business-event';
import { historyTimes } from './history-times';
import { Random } from './random';

const toMs = Date.parse('2026-03-04T13:37:00Z');
const fromMs = toMs - 28 * DAY_MS;
const times = [...historyTimes(new Random(1, 'times'), { fromMs, toMs }, 4_200)];

test('places every event, in order, from the first hour to the last', () => {
  expect(times).toHaveLength(4_200);
  expect(times).toEqual(times.toSorted((a, b) => a - b));
  expect(Math.floor((times[0] - fromMs) / 3_600_000)).toBe(0);
  expect(Math.floor((toMs - times[4_199]) / 3_600_000)).toBe(0);
});

test('Sundays are quieter than Tuesdays', () => {
  const on = (weekday: number) => times.filter((ms) => new Date(ms).getUTCDay() === weekday).length;
  expect(on(0)).toBeGreaterThan(0);
  expect(on(0) * 2).toBeLessThan(on(2));
});
