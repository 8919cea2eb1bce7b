import { UserError } from '@trueup/errors';
import { checkGenerateOptions } from './generate-options';

const usual = { ratePerSecond: 50, seed: 1, backfillDays: 90 };

test.each([
  [{ ratePerSecond: 0 }, /0\.1 to 100000/],
  [{ ratePerSecond: 100_001 }, /0\.1 to 100000/],
  [{ ratePerSecond: NaN }, /0\.1 to 100000/],
  [{ durationSeconds: -1 }, /number of seconds/],
  [{ durationSeconds: NaN }, /number of seconds/],
  [{ backfillDays: -1 }, /0 to 3650/],
  [{ backfillDays: 1.5 }, /0 to 3650/],
  [{ backfillDays: 3_651 }, /0 to 3650/],
  [{ seed: 0.5 }, /whole number/],
])('refuses %p and states the limit', (options, limit) => {
  const check = () => checkGenerateOptions({ ...usual, ...options });
  expect(check).toThrow(UserError);
  expect(check).toThrow(limit);
});

test.each([
  { ratePerSecond: 0.1, backfillDays: 0, durationSeconds: 0 },
  { ratePerSecond: 100_000, backfillDays: 3_650 },
])('accepts the limits themselves: %p', (options) => {
  expect(() => checkGenerateOptions({ ...usual, ...options })).not.toThrow();
});
