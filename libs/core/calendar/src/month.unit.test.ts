import { daysOfMonth, isMonth, monthOf } from './month';

test.each(['2024-02-29', '2025-02-28', '2025-04-30', '2025-12-31'])('a month ends on %s', (to) => {
  const month = to.slice(0, 7);
  expect(daysOfMonth(month)).toEqual({ from: `${month}-01`, to });
  expect(monthOf({ from: `${month}-01`, to })).toBe(month);
  expect(monthOf({ from: `${month}-02`, to })).toBeUndefined();
});

test.each(['2025-13', '2025-3', '2025-03-01', '0001-01', '2200-01', ''])(
  '%j is no month',
  (text) => {
    expect(isMonth(text)).toBe(false);
  },
);
