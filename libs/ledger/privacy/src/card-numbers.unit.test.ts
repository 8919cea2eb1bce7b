import { cutCardNumbers, lastFour } from './card-numbers';

// The numbers are those that the card networks publish for testing.
test.each([
  ['4242424242424242', '****4242'],
  ['paid by 4012 8888 8888 1881, thanks', 'paid by ****1881, thanks'],
  ['5555-5555-5555-4444', '****4444'],
  ['amex 3782 822463 10005.', 'amex ****0005.'],
  ['diners 30569309025904', 'diners ****5904'],
  ['pan:6011111111111117;exp:12/29', 'pan:****1117;exp:12/29'],
  ['see card4242424242424242', 'see card****4242'],
  ['in 2026 4242 4242 4242 4242', 'in 2026 ****4242'],
  ['4242 4242 4242 4242 123', '****4242'],
  ['{"a":"2223003122003222","b":"6200000000000005"}', '{"a":"****3222","b":"****0005"}'],
])('%j is cut to %j', (text, cut) => {
  expect(cutCardNumbers(text)).toBe(cut);
  expect(cutCardNumbers(cut)).toBe(cut);
});

test.each([
  ['a number that fails the check', '4242424242424241'],
  ['a time in milliseconds that passes it', 'at 1772366400009'],
  ['a prefixed id', 'ch_4242424242424242'],
  ['a UUID', 'a1b2c3d4-4242-4242-4242-424242424242'],
  ['decimals', 'rate 0.4242424242424242'],
  ['an amount', '4242424242424242.50 due'],
  ['a longer number', '42424242424242424242424242'],
])('%s is left alone', (_, text) => expect(cutCardNumbers(text)).toBe(text));

test('a card column keeps its last four digits, however it is written', () => {
  expect(['4012-8888-8888-1881', '**** 1881', '1881', 'none'].map(lastFour)).toEqual([
    '1881',
    '1881',
    '1881',
    '',
  ]);
});
