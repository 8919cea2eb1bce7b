import { formatAmount, formatPercent } from './figures';
import { formatDay, formatDays, formatTime } from './times';

test.each([
  ['1234.5', 'USD', '1,234.50'],
  ['-1500.000', 'JPY', '−1,500'],
  ['1.5', 'KWD', '1.500'],
  ['0.001', 'GBP', '0.001'],
])('%s %s is %s', (amount, currency, formatted) => {
  expect(formatAmount(amount, currency)).toBe(formatted);
});

test('a percentage keeps the decimals that it was given', () => {
  expect(formatPercent('-1250.50')).toBe('−1,250.50%');
});

test("a time is in the business's zone, and a day is in none", () => {
  expect(formatTime('2026-03-01T03:30:00.123456Z', 'America/Los_Angeles', 'minute')).toBe(
    '28 Feb 2026, 19:30',
  );
  expect(formatDay('2026-03-01')).toBe('1 Mar 2026');
  expect(formatDays({ from: '2010-12-01', to: '2011-12-09' })).toBe('1 Dec 2010 – 9 Dec 2011');
});

test('what is no time is shown as it came', () => {
  expect(formatTime('infinity', 'UTC', 'minute')).toBe('infinity');
});
