import { addDays, isAcceptedDay, isDay, recentDays } from './day';
import { EPOCH_UNITS, inferUnit, formatEpoch } from './epoch';
import { parseInstant } from './instant';
import { isTimeZone } from './zone';

test.each([
  ['2026-01-31T23:59:59.999999999Z', '2026-01-31T23:59:59.999999Z'],
  ['2026-07-01', '2026-06-30T23:00:00.000000Z'],
  ['2026-07-01 09:30', '2026-07-01T08:30:00.000000Z'],
  ['2026-03-01T00:10:00.5+05:45', '2026-02-28T18:25:00.500000Z'],
  ['2026-03-01 00:00:00-08', '2026-03-01T08:00:00.000000Z'],
  ['1960-01-01T00:00:00-00:44:30', '1960-01-01T00:44:30.000000Z'],
])('%s in London is %s', (text, instant) => {
  expect(parseInstant(text, 'Europe/London')).toBe(instant);
});

test.each([
  'infinity',
  '20261-01-01',
  '1899-12-31',
  '2200-01-01',
  '2026-02-29',
  '2026-03-01T25:00',
  '2026-03-01T10:00+99:99',
  '01/02/2026',
  '2026-03-01 BC',
])('%s is no time', (text) => expect(parseInstant(text, 'UTC')).toBeUndefined());

test.each([
  [1772366400n, 'seconds', '2026-03-01T12:00:00.000000'],
  [1772366400123n, 'milliseconds', '2026-03-01T12:00:00.123000'],
  [1772366400123456n, 'microseconds', '2026-03-01T12:00:00.123456'],
  [1772366400123456789n, 'nanoseconds', '2026-03-01T12:00:00.123456'],
])('%s counts %s', (count, unit, formatted) => {
  expect([inferUnit(count, EPOCH_UNITS), formatEpoch(count, unit)]).toEqual([unit, formatted]);
});

test('counts before 1970 are written, and those of no plausible year have no unit', () => {
  expect(formatEpoch(-1n, 'microseconds')).toBe('1969-12-31T23:59:59.999999');
  expect(formatEpoch(9223372036825200000n, 'microseconds')).toBeUndefined();
  expect(inferUnit(0n, EPOCH_UNITS)).toBeUndefined();
  expect(inferUnit(BigInt(Date.UTC(20261, 0)) * 1000n, EPOCH_UNITS)).toBeUndefined();
});

test('days follow the calendar and the zone', () => {
  expect(['2024-02-29', '2100-02-29', '2026-04-31'].map(isDay)).toEqual([true, false, false]);
  const edges = ['1899-12-31', '1900-01-01', '2026-04-31', '2199-12-31', '2200-01-01'];
  expect(edges.filter(isAcceptedDay)).toEqual(['1900-01-01', '2199-12-31']);
  expect(addDays('2024-03-01', -1)).toBe('2024-02-29');
  expect(recentDays(2, Date.UTC(2026, 0, 1, 3), 'America/New_York')).toEqual({
    from: '2025-12-30',
    to: '2025-12-31',
  });
});

test.each([
  ['UTC', true],
  ['Asia/Kolkata', true],
  ['CET', false],
  ['+01:00', false],
  ['Europe/Londn', false],
])('%s as a time zone: %s', (name, isValid) => expect(isTimeZone(name)).toBe(isValid));
