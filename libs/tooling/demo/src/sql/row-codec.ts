import { isDraftKey } from '../model/change-set';
import { type Currency, isCurrency, toDecimal, toMinor } from '../model/currencies';
import type { Row, Rows, Table } from '../model/rows';
import { type ColumnKind, COLUMNS } from './columns';

export type StoredRow = Record<string, string | number | null>;
type Field = bigint | string | number | null;

/** The real key for each draft key. */
export type AllottedKeys = ReadonlyMap<bigint, string>;

export function encodeRow(table: Table, row: Row, keys: AllottedKeys): StoredRow {
  const fields = row as unknown as Record<string, Field>;
  const stored: StoredRow = {};
  for (const [name, kind] of Object.entries(COLUMNS[table])) {
    stored[name] = encodeField(fields[name] ?? null, kind, row.currency, keys);
  }
  return stored;
}

/** Undefined for a row that the model could not have written, such as one with a NaN amount. */
export function decodeRow<T extends Table>(table: T, stored: StoredRow): Rows[T] | undefined {
  const { currency } = stored;
  if (!isCurrency(currency)) return undefined;
  const fields: Record<string, Field> = {};
  for (const [name, kind] of Object.entries<ColumnKind>(COLUMNS[table])) {
    const field = decodeField(stored[name] ?? null, kind, currency);
    if (field === undefined) return undefined;
    fields[name] = field;
  }
  return fields as unknown as Rows[T];
}

function encodeField(field: Field, kind: ColumnKind, currency: Currency, keys: AllottedKeys) {
  if (typeof field !== 'bigint') {
    return kind === 'time' && field !== null ? new Date(field).toISOString() : field;
  }
  if (kind === 'decimal') return toDecimal(field, currency);
  return (kind === 'key' ? keys.get(field) : undefined) ?? String(field);
}

function decodeField(value: StoredRow[string], kind: ColumnKind, currency: Currency) {
  if (value === null || kind === 'plain') return value;
  const text = String(value);
  switch (kind) {
    case 'key':
      return isDraftKey(BigInt(text)) ? undefined : BigInt(text);
    case 'minor':
      return BigInt(text);
    case 'decimal':
      return toMinor(text, currency);
    case 'time':
      return Number.isNaN(Date.parse(text)) ? undefined : Date.parse(text);
  }
}
