/** `minorPerDollar` turns the one price list into local prices. It is no exchange rate. */
export const CURRENCIES = {
  USD: { decimals: 2, minorPerDollar: 100n, taxPercent: 8n },
  EUR: { decimals: 2, minorPerDollar: 92n, taxPercent: 19n },
  GBP: { decimals: 2, minorPerDollar: 79n, taxPercent: 20n },
  JPY: { decimals: 0, minorPerDollar: 150n, taxPercent: 10n },
  KWD: { decimals: 3, minorPerDollar: 307n, taxPercent: 0n },
} as const;

export type Currency = keyof typeof CURRENCIES;

export function isCurrency(code: unknown): code is Currency {
  return typeof code === 'string' && Object.hasOwn(CURRENCIES, code);
}

export function localPriceMinor(dollarCents: bigint, currency: Currency): bigint {
  return (dollarCents * CURRENCIES[currency].minorPerDollar) / 100n;
}

export function toDecimal(minor: bigint, currency: Currency): string {
  const { decimals } = CURRENCIES[currency];
  if (decimals === 0) return String(minor);
  const digits = String(minor < 0n ? -minor : minor).padStart(decimals + 1, '0');
  return `${minor < 0n ? '-' : ''}${digits.slice(0, -decimals)}.${digits.slice(-decimals)}`;
}

/** Undefined unless the text is a whole number of minor units. */
export function toMinor(decimal: string, currency: Currency): bigint | undefined {
  const { decimals } = CURRENCIES[currency];
  const [, whole, fraction = ''] = /^(-?\d+)(?:\.(\d*?)0*)?$/.exec(decimal) ?? [];
  if (whole === undefined || fraction.length > decimals) return undefined;
  return BigInt(whole + fraction.padEnd(decimals, '0'));
}
