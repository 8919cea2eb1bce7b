import fc from 'fast-check';
import { compareAmounts, negate, parseAmount, shiftPoint, subtract, sum } from './amount';
import { minorUnits, parseCurrency } from './currency';
import { formatAmount } from './format-amount';
import { exceedsPercent, percentOf } from './percent';

test.each([
  ['10.50', '10.50'],
  ['-0.00', '0.00'],
  ['-0e5', '0'],
  ['+7', '7'],
  ['007.5', '7.5'],
  ['.5', '0.5'],
  ['1.5E-7', '0.00000015'],
  ['1e21', '1000000000000000000000'],
  ['9007199254740993.000000000000000001', '9007199254740993.000000000000000001'],
])('%s is read as %s', (text, amount) => expect(parseAmount(text)).toBe(amount));

test.each([
  '',
  ' 1',
  '1\n',
  'NaN',
  'Infinity',
  '1,234.50',
  '$5',
  '0x10',
  '1e999',
  '--1',
  '٣',
  '9'.repeat(201),
])('%j is no amount', (text) => expect(parseAmount(text)).toBeUndefined());

test.each([
  [[], '0'],
  [['0.1', '0.2'], '0.3'],
  [['1.50', '-1.5'], '0.00'],
  [['-0.001', '1'], '0.999'],
])('the sum of %j is %s', (amounts, total) => expect(sum(amounts)).toBe(total));

test('arithmetic agrees with whole numbers of thousandths', () => {
  const format = (mills) => {
    const digits = String(mills < 0n ? -mills : mills).padStart(4, '0');
    return `${mills < 0n ? '-' : ''}${digits.slice(0, -3)}.${digits.slice(-3)}`;
  };
  fc.assert(
    fc.property(fc.bigInt(), fc.bigInt(), (a, b) => {
      expect(shiftPoint(String(a), 3)).toBe(format(a));
      expect(negate(format(a))).toBe(format(-a));
      expect(subtract(format(a), format(b))).toBe(format(a - b));
      expect(compareAmounts(format(a), `${format(b)}00`)).toBe(Math.sign(Number(a - b)));
    }),
  );
});

test.each([
  ['usd', 'USD', 2],
  ['JPY ', 'JPY', 0],
  ['KWD', 'KWD', 3],
  ['CLF', 'CLF', 4],
  ['DEM', 'DEM', 2],
])('%j is %s, with %i decimals', (text, code, decimals) => {
  expect([parseCurrency(text), minorUnits().get(code)]).toEqual([code, decimals]);
});

test.each(['', 'US', 'ABC', '€', 'uſd'])('%j is no currency', (text) => {
  expect(parseCurrency(text)).toBeUndefined();
});

test.each([
  ['-1234567.5', 'USD', '-1,234,567.50'],
  ['-123', 'KWD', '-123.000'],
  ['1000.000', 'JPY', '1,000'],
  ['0.00125', 'USD', '0.00125'],
])('%s %s is shown as %s', (amount, currency, shown) => {
  expect(formatAmount(amount, currency)).toBe(shown);
});

test.each([
  ['1', '1000', false, '0.1'],
  ['-1.0000001', '1000', true, '0.101'],
  ['0.01', `1${'0'.repeat(30)}`, false, '0.001'],
  ['0.01', '0', true, null],
  ['0', '5', false, '0'],
])('%s of %s: over 0.1%% is %s, and it is shown as %s', (part, whole, isOver, shown) => {
  expect([exceedsPercent(part, whole, '0.1'), percentOf(part, whole)]).toEqual([isOver, shown]);
});
