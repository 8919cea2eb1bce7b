export {
  type Amount,
  compareAmounts,
  isNegative,
  isZero,
  magnitude,
  MAX_AMOUNT_DIGITS,
  multiply,
  negate,
  parseAmount,
  RunningTotal,
  shiftPoint,
  subtract,
  sum,
  ZERO,
} from './amount';
export { minorUnits, parseCurrency } from './currency';
export { formatAmount, withDecimals } from './format-amount';
export { exceedsPercent, percentOf } from './percent';
