import Big from 'big.js';

/** Plain decimal text, with the scale that the source gave it: "10.50" stays "10.50". */
export type Amount = string & { readonly brand: 'Amount' };

export const ZERO = '0' as Amount;
export const MAX_AMOUNT_DIGITS = 200;

/** Strict mode throws when given a JavaScript number, so no float can slip in. */
export const Decimal = Big();
Decimal.strict = true;

const PLAIN = /^-?(0|[1-9]\d*)(\.\d+)?$/;
const ANY_NOTATION = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d{1,3})?$/i;
const NOT_ZERO = /[1-9]/;

/** Reads plain or scientific notation. NaN, the infinities and all else give undefined. */
export function parseAmount(text: string): Amount | undefined {
  if (text.length > MAX_AMOUNT_DIGITS) return undefined;
  if (PLAIN.test(text)) return (isZero(text as Amount) ? text.replace('-', '') : text) as Amount;
  if (!ANY_NOTATION.test(text)) return undefined;
  return parseAmount(new Decimal(text.replace(/^\+/, '')).toFixed());
}

export const isZero = (amount: Amount): boolean => !NOT_ZERO.test(amount);
export const isNegative = (amount: Amount): boolean => amount.startsWith('-');
export const magnitude = (amount: Amount): Amount =>
  isNegative(amount) ? (amount.slice(1) as Amount) : amount;

export function negate(amount: Amount): Amount {
  return isNegative(amount) || isZero(amount) ? magnitude(amount) : (`-${amount}` as Amount);
}

export function compareAmounts(a: Amount, b: Amount): number {
  return a === b ? 0 : new Decimal(a).cmp(b);
}

function scaleOf(amount: Amount): number {
  const point = amount.indexOf('.');
  return point < 0 ? 0 : amount.length - point - 1;
}

/** An exact sum, at the largest scale among the amounts, as Postgres gives it. */
export class RunningTotal {
  // In whole units of that scale. Every entry passes here, and big.js is slower.
  private units = 0n;
  private scale = 0;

  add(amount: Amount): void {
    const scale = scaleOf(amount);
    const units = BigInt(scale === 0 ? amount : amount.slice(0, -scale - 1) + amount.slice(-scale));
    if (scale > this.scale) {
      this.units *= powerOfTen(scale - this.scale);
      this.scale = scale;
    }
    this.units += scale === this.scale ? units : units * powerOfTen(this.scale - scale);
  }

  get amount(): Amount {
    const digits = String(this.units) as Amount;
    return this.scale === 0 ? digits : shiftPoint(digits, this.scale);
  }
}

const powersOfTen: bigint[] = [];
const powerOfTen = (exponent: number) => (powersOfTen[exponent] ??= 10n ** BigInt(exponent));

export function sum(amounts: Iterable<Amount>): Amount {
  const total = new RunningTotal();
  for (const amount of amounts) total.add(amount);
  return total.amount;
}

export const subtract = (a: Amount, b: Amount): Amount => sum([a, negate(b)]);

/** Divides by ten to the power of `places`, exactly: 1050 and 2 give "10.50". */
export function shiftPoint(amount: Amount, places: number): Amount {
  // Nearly always a whole number of minor units, where only the point has to be put in.
  if (places > 0 && !amount.includes('.')) {
    const digits = magnitude(amount).padStart(places + 1, '0');
    const sign = isNegative(amount) ? '-' : '';
    return `${sign}${digits.slice(0, -places)}.${digits.slice(-places)}` as Amount;
  }
  const shifted = new Decimal(`${amount}e${-places}`);
  return shifted.toFixed(Math.max(0, scaleOf(amount) + places)) as Amount;
}

/** The exact product, at the sum of the scales, as Postgres gives it. */
export function multiply(a: Amount, b: Amount): Amount {
  const product = new Decimal(a).times(b).toFixed(scaleOf(a) + scaleOf(b)) as Amount;
  return isZero(product) ? magnitude(product) : product;
}
