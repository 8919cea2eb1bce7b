import { toDecimal, toMinor } from './currencies';

test.each([
  [1999n, 'USD', '19.99'],
  [-5n, 'EUR', '-0.05'],
  [0n, 'GBP', '0.00'],
  [-1999n, 'JPY', '-1999'],
  [1990n, 'KWD', '1.990'],
  [9007199254740993001n, 'KWD', '9007199254740993.001'],
] as const)('%s minor units of %s are %s, and back', (minor, currency, decimal) => {
  expect(toDecimal(minor, currency)).toBe(decimal);
  expect(toMinor(decimal, currency)).toBe(minor);
});

test.each([
  ['1500.000', 'JPY', 1500n],
  ['10.050', 'USD', 1005n],
  ['7', 'KWD', 7000n],
  ['1500.500', 'JPY', undefined],
  ['0.001', 'USD', undefined],
  ['NaN', 'USD', undefined],
] as const)('%s %s reads as %s', (decimal, currency, minor) => {
  expect(toMinor(decimal, currency)).toBe(minor);
});
