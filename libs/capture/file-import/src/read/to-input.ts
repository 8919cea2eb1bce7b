import type { LedgerInput, Origin } from '@trueup/decide';
import { contradictsCurrency, currencyMarkOf } from '@trueup/file-formats';
import {
  type Fields,
  fitsIndex,
  joinKey,
  MAX_ID_BYTES,
  quoted,
  type Rejection,
  type TableMapping,
} from '@trueup/mapping';
import { minorUnits, parseCurrency } from '@trueup/money';
import { type CellReader, unreadable } from './cell-readers';
import type { Column } from './plan-columns';
import type { RawRow } from './raw-row';

/** A file as the ledger knows it. */
export interface KnownFile {
  id: number;
  name: string;
  turn: number;
}

/** Makes a file's rows into what the write path takes. */
export function rowConverter(
  source: TableMapping,
  columns: Column[],
  readers: CellReader[],
  { id, name, turn }: KnownFile,
): (row: RawRow) => LedgerInput {
  const checkCurrency = currencyCheck(source, columns);
  return (row) => {
    const { line, bytes, problem, cells } = row;
    const origin: Origin = { kind: 'file', name, partition: id, offset: BigInt(line) };
    const fields: Fields = {};
    let version: Fields[string] = null;
    for (const [place, column] of columns.entries()) {
      const value = readers[place]?.(cells[place]) ?? null;
      if (column.kind !== 'version') fields[column.name] = value;
      else version = value ?? unreadable('position_missing', column.name, 'is empty');
    }
    const key = keyOf(source, fields);
    // A row that can be read keeps its mapped columns alone.
    const refuse = (rejection: Rejection, value?: Buffer): LedgerInput => ({
      action: 'unusable',
      sourceName: source.name,
      key: typeof key === 'string' ? key : null,
      rejection,
      message: { origin, key: null, value: value ?? Buffer.from(JSON.stringify(fields)) },
      fields: value ? undefined : fields,
    });
    if (problem) return refuse(unreadable('message_unreadable', 'The row', problem), bytes);
    if (typeof key !== 'string') return refuse(key);
    // With no version it cannot be placed, so it must not displace the row that we hold.
    if (version !== null && typeof version !== 'string') return refuse(version);

    checkCurrency(row, fields);
    return {
      action: 'upsert',
      source,
      key,
      fields,
      position: { kind: 'imported', lsn: null, version, turn, line },
      xid: null,
      committedAt: null,
      message: { origin, key: null, value: null },
    };
  };
}

function keyOf({ meaning }: TableMapping, fields: Fields): string | Rejection {
  const parts: string[] = [];
  for (const name of meaning.key) {
    const value = fields[name];
    if (!value) return unreadable('key_unusable', name, 'is empty, so the row has no key');
    if (typeof value !== 'string') return { ...value, reason: 'key_unusable' };
    parts.push(value);
  }
  const key = joinKey(parts);
  if (fitsIndex(key)) return key;
  return unreadable('key_unusable', 'The key', `is over ${MAX_ID_BYTES} bytes`);
}

/** "$12" in a row of euros is not 12 euros, and under `unit: minor` it is not 12 cents. */
function currencyCheck({ meaning: { amount, currency } }: TableMapping, columns: Column[]) {
  const money = [...columns.entries()].filter(
    ([, { name }]) => name === amount?.column || name === amount?.times,
  );
  return ({ cells }: RawRow, fields: Fields): void => {
    for (const [place, { name }] of money) {
      const cell = cells[place];
      if (!currency || typeof cell !== 'string' || cell === fields[name]) continue;
      // One that is no number is held already, and must not be quoted.
      if (typeof fields[name] !== 'string') continue;
      const stated = 'value' in currency ? currency.value : fields[currency.column];
      const code = typeof stated === 'string' ? parseCurrency(stated) : undefined;
      if (code && contradictsCurrency(cell, code))
        fields[name] = unreadable('amount_invalid', name, `is ${quoted(cell)} in a row of ${code}`);
      else if (code && amount?.unit === 'minor' && isInMajorUnits(cell, code))
        fields[name] = unreadable(
          'amount_invalid',
          name,
          `is ${quoted(cell)}, with a currency sign, but the mapping says unit: minor`,
        );
    }
  };
}

/** For 0, and for a currency with no minor unit, it makes no difference. */
const isInMajorUnits = (cell: string, code: string): boolean =>
  currencyMarkOf(cell.normalize('NFKC')) !== undefined &&
  /[1-9]/.test(cell) &&
  minorUnits().get(code) !== 0;
