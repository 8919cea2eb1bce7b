import { type Amount, MAX_AMOUNT_DIGITS, parseAmount, parseCurrency, ZERO } from '@trueup/money';

export const DECIMAL_MARKS = ['.', ','] as const;
export type DecimalMark = (typeof DECIMAL_MARKS)[number];

const BARE = { '.': /^-?\d+(\.\d+)?$/, ',': /^-?\d+$/ };
const THOUSANDS = /^-?[1-9]\d{0,2}\.\d{3}$/;
const CURRENCY = /[A-Z]{0,3}(?!¢)\p{Sc}|[A-Z]{3}|kr\.?|Fr\.|zł|Kč|Ft|lei|円|元/u;
/** The currencies, old ones too, that each of its words may stand for. */
const CODES_BY_WORD: Record<string, RegExp> = {
  kr: /DKK|EEK|ISK|NOK|SEK/,
  Fr: /F$/,
  zł: /^PL/,
  Kč: /CZK/,
  Ft: /HUF/,
  lei: /MDL|ROL|RON/,
  円: /JPY/,
  元: /CN[HY]|HKD|MOP|SGD|TWD/,
};
const SIGNED = /^(?:\(\s*(.+?)\s*\)|-\s*(.+)|(.+?)\s*-|\+?\s*(.+))$/;

// Thousands come in threes, or in India in twos before the last three.
const digitsWith = (mark: string, others: string) =>
  new RegExp(
    `^(\\d*|[1-9]\\d{0,2}([${others} '’])(?:\\d{3}\\2)*\\d{3}|[1-9]\\d?(?:,\\d\\d)+,\\d{3})(?:[${mark}](\\d*))?(e[+-]?\\d+)?$`,
    'i',
  );
const DIGITS = { '.': digitsWith('.', ','), ',': digitsWith(',', '.') };

/** Reads a number as people write it: 1.234,50 €, (12.00), 12.00-, 1 234. Undefined for all else. */
export function readNumber(text: string, mark: DecimalMark): Amount | undefined {
  if (text.length > MAX_AMOUNT_DIGITS) return undefined;
  if (BARE[mark].test(text) && !/^-?0\d/.test(text)) return parseAmount(text);

  // With the other mark, as the survey tries every number of a file.
  if (mark === ',' && BARE['.'].test(text) && text.includes('.'))
    return THOUSANDS.test(text) ? parseAmount(text.replace('.', '')) : undefined;

  // Not all of NFKC, which would turn a footnote's ² into a digit.
  const plain = text
    .replace(/[\uff01-\uff5e\uffe0-\uffe6\s]/g, (wide) => wide.normalize('NFKC'))
    .replace(/[−–]/g, '-');
  const currency = currencyMarkOf(plain);
  if (currency && /\d.*\0.*\d/.test(plain.replace(currency, '\0'))) return undefined;
  // In 1.200,- and 12.– the dash stands for no cents, and is no trailing minus.
  const signed = plain
    .replace(currency ?? '', '')
    .trim()
    .replace(/(?<=\d[.,])--?$/, '');
  // A spreadsheet's accounting format shows 0 as a dash beside the currency.
  if (currency && signed === '-') return ZERO;
  const [, bracketed, led, trailed, unsigned] = SIGNED.exec(signed) ?? [];
  const digits = DIGITS[mark].exec(bracketed ?? led ?? trailed ?? unsigned ?? '');
  const [, whole = '', , fraction = '', exponent = ''] = digits ?? [];
  if ((whole === '' && fraction === '') || whole.includes(mark)) return undefined;
  const units = whole.replace(/\D/g, '').replace(/^0+/, '') || '0';
  return parseAmount(
    `${unsigned === undefined ? '-' : ''}${units}${fraction && '.'}${fraction}${exponent}`,
  );
}

/** The currency sign or code that is written beside a number. */
export function currencyMarkOf(text: string): string | undefined {
  const mark = CURRENCY.exec(text)?.[0];
  return mark && /^[A-Z]{3}$/.test(mark) ? parseCurrency(mark) : mark;
}

const signsByCode = new Map<string, string[]>();

/** Whether the sign or code beside a number is another currency's. Many share the dollar's. */
export function contradictsCurrency(text: string, code: string): boolean {
  const mark = currencyMarkOf(text.normalize('NFKC'));
  if (mark === undefined) return false;
  const [, country = '', sign] = /^([A-Z]*)(\p{Sc})$/u.exec(mark) ?? [];
  if (sign === undefined)
    return !(CODES_BY_WORD[mark.replace('.', '')]?.test(code) ?? mark === code);

  const signs =
    signsByCode.get(code) ??
    (['symbol', 'narrowSymbol'] as const).map((currencyDisplay) =>
      new Intl.NumberFormat('en', { style: 'currency', currency: code, currencyDisplay })
        .format(0)
        .replace(/[\d.\s]/g, ''),
    );
  signsByCode.set(code, signs);
  return !signs.some((own) => own === mark || (own.endsWith(sign) && code.startsWith(country)));
}
