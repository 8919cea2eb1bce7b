import { parseInstant, formatEpoch } from '@trueup/calendar';
import { parseAmount, shiftPoint } from '@trueup/money';
import { isObject, numberText } from './json';
import type { WireType } from './wire-type';

const BASE64 = /^[A-Za-z0-9+/]*={0,2}$/;

export const isBase64 = (text: string): boolean => text.length % 4 === 0 && BASE64.test(text);

const MAX_DECIMAL_BYTES = 128;
const MAX_SCALE = 999;

/**
 * A value as the one text that stands for it in every format, so that a key is the same in Avro,
 * in JSON and in the source's own SQL. Undefined where the value does not fit its type.
 */
export function formatValue(value: unknown, type: WireType): string | undefined {
  switch (type.kind) {
    case 'decimal':
      return numberText(value) ?? formatDecimal(value, type.scale);
    case 'epoch': {
      const count = numberText(value);
      if (count === undefined || !/^-?\d{1,20}$/.test(count)) return undefined;
      const time = formatEpoch(BigInt(count), type.unit) ?? `${count} ${type.unit} after 1970`;
      return type.unit === 'days' ? time.replace(/T.*/, '') : time;
    }
    case 'zoned':
      return typeof value === 'string' ? (parseInstant(value, 'UTC') ?? value) : undefined;
    case 'wall-clock':
      return formatValue(value, { kind: 'zoned' })?.replace(/Z$/, '');
    case 'iso-date':
      return typeof value === 'string' ? value.replace(/Z$/, '') : undefined;
    case 'float':
    case 'real':
      return formatFloat(value, type.kind);
    case 'bytes': {
      const hex = bytesOf(value)?.toString('hex');
      return hex === undefined ? undefined : `\\x${hex}`;
    }
    case 'plain':
      if (typeof value === 'string' || typeof value === 'boolean') return String(value);
      return numberText(value) ?? formatVariableScale(value);
  }
}

/**
 * A NUMERIC that names something, such as a key, as Postgres writes it: 1.5E1 is 15.00 at scale 2.
 * An unconstrained one has no trailing zeros, since Debezium drops them in some modes.
 */
export function formatAtScale(text: string, scale: number | null): string {
  const amount = parseAmount(text);
  if (amount === undefined) return text;
  const [whole = '', fraction = ''] = amount.split('.');
  const digits = fraction.replace(/0+$/, '').padEnd(scale ?? 0, '0');
  return digits === '' ? whole : `${whole}.${digits}`;
}

function bytesOf(value: unknown): Buffer | undefined {
  if (Buffer.isBuffer(value)) return value;
  return typeof value === 'string' && isBase64(value) ? Buffer.from(value, 'base64') : undefined;
}

/** The bytes are the unscaled value: big-endian, two's complement. */
function formatDecimal(value: unknown, scale: number): string | undefined {
  const bytes = bytesOf(value);
  if (!bytes?.length || bytes.length > MAX_DECIMAL_BYTES) return undefined;
  const unscaled = BigInt.asIntN(bytes.length * 8, BigInt(`0x${bytes.toString('hex')}`));
  const amount = parseAmount(String(unscaled));
  return amount && shiftPoint(amount, scale);
}

/** An unconstrained NUMERIC brings its scale with it. */
function formatVariableScale(value: unknown): string | undefined {
  if (!isObject(value)) return undefined;
  const scale = Number(numberText(value.scale));
  return Number.isInteger(scale) && Math.abs(scale) <= MAX_SCALE
    ? formatDecimal(value.value, scale)
    : undefined;
}

/** The source stored a float, so all we can do is to take the shortest text that names it. */
function formatFloat(value: unknown, kind: 'float' | 'real'): string | undefined {
  const text =
    typeof value === 'number' || typeof value === 'string' ? String(value) : numberText(value);
  if (text === undefined || !/\d/.test(text)) return text;
  const float = Number(text);
  // Number also reads hexadecimal and blanks, which are no amounts.
  if (!/^-?[\d.]+(e[+-]?\d+)?$/i.test(text)) return undefined;
  if (kind === 'float') return String(float);
  const digits = [1, 2, 3, 4, 5, 6, 7, 8].find(
    (count) => Math.fround(Number(float.toPrecision(count))) === Math.fround(float),
  );
  return String(Number(float.toPrecision(digits ?? 9)));
}
