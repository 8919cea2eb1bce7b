import {
  EPOCH_UNITS,
  FIRST_YEAR,
  LAST_YEAR,
  plausibleCounts,
  type TimeUnit,
} from '@trueup/calendar';
import { requiredColumns, type SourceMapping } from '@trueup/mapping';
import { MAX_AMOUNT_DIGITS, minorUnits } from '@trueup/money';
import { escapeLiteral, type DayScope } from '@trueup/postgres';
import type { SourceTable } from './source-table';

type MoneyTable = SourceTable<SourceMapping>;

// The batch side. It follows the mapping in SQL, and shares no arithmetic with the projector,
// so that a mistake in either shows up as a difference.

const NUMBER = String.raw`^[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d{1,3})?$`;
/** Text that is no currency still names a total and a breach, so it is kept short. */
const CURRENCY_CHARS = 20;
const ENDS_IN_OFFSET = String.raw`:\d\d(\.\d+)?(Z|[+-][\d:]+)$`;
const [EARLIEST, TOO_LATE] = [`'${FIRST_YEAR}-01-01'`, `'${LAST_YEAR + 1}-01-01'`];

/** As SQL: what each of the source's rows should post. A value that cannot be used is null. */
export function sourcePostings(tables: MoneyTable[], scope: DayScope): string {
  return `(${tables.map((table) => postingsOf(table, scope)).join(' UNION ALL ')})`;
}

function postingsOf(table: MoneyTable, scope: DayScope): string {
  const { meaning } = table.mapping;
  const { customer, amount, when } = meaning;
  const filters = Object.entries(when).map(([column, values]) => {
    const tests = values.map((value) => (value === null ? 'IS NULL' : `= ${escapeLiteral(value)}`));
    return `(${tests.map((test) => `${table.text(column)} ${test}`).join(' OR ')})`;
  });
  if (meaning.waives?.includes('required_fields'))
    filters.push(...requiredColumns(meaning).map((column) => `${table.value(column)} IS NOT NULL`));
  const fallback = customer.default === undefined ? 'NULL' : escapeLiteral(customer.default);
  const signed = amount.negate
    ? `CASE WHEN transaction_type IN ('${amount.negate.join("', '")}') THEN -stated ELSE stated END`
    : 'stated';
  const major = amount.unit === 'minor' ? `${signed} * ${minorUnitSize()}` : signed;
  // A row with no usable time could belong to any day, so every run counts it.
  return `
    SELECT ${escapeLiteral(table.mapping.name)} AS source_table, source_key, transaction_type, customer_id, currency,
           CASE WHEN transaction_type = 'PAYMENT' THEN -(${major})
                WHEN transaction_type IN ('REFUND', 'CHARGEBACK') THEN abs(${major})
                WHEN transaction_type IS NOT NULL THEN ${major} END AS amount,
           occurred_at, 1 AS weight
    FROM (SELECT ${table.key} COLLATE "C" AS source_key, ${typeOf(table)} AS transaction_type,
                 coalesce(${table.text(customer.column)}, ${fallback}) COLLATE "C" AS customer_id,
                 ${currencyOf(table)} COLLATE "C" AS currency, ${statedAmount(table)} AS stated,
                 ${timeOf(table, scope)} AS occurred_at
          FROM ${table.from}
          WHERE ${[...filters, nearScope(table, scope)].join(' AND ')} OFFSET 0) mapped
    WHERE occurred_at IS NULL OR ${scope.includes('occurred_at')}`;
}

function typeOf(table: MoneyTable): string {
  const { type } = table.mapping.meaning;
  if ('value' in type) {
    return type.ifNegative
      ? `CASE WHEN ${statedAmount(table)} < 0 THEN '${type.ifNegative}' ELSE '${type.value}' END`
      : `'${type.value}'::text`;
  }
  const cases = Object.entries(type.values).map(
    ([value, name]) => `WHEN ${escapeLiteral(value)} THEN '${name}'`,
  );
  return `CASE ${table.text(type.column)} ${cases.join(' ')} END`;
}

function currencyOf(table: MoneyTable): string {
  const { currency } = table.mapping.meaning;
  return 'value' in currency
    ? `'${currency.value}'::text`
    : `left(upper(btrim(${table.text(currency.column)}) COLLATE "C"), ${CURRENCY_CHARS})`;
}

function statedAmount(table: MoneyTable): string {
  const { column, times } = table.mapping.meaning.amount;
  const first = numberIn(table, column);
  return times === undefined ? first : `(${first} * ${numberIn(table, times)})`;
}

function numberIn(table: MoneyTable, column: string): string {
  const kind = table.typeOf(column)?.kind;
  const value = `${table.value(column)}::numeric`;
  if (kind === 'integer') return value;
  // NaN sorts above every number.
  if (kind === 'decimal') return `CASE WHEN abs(${value}) < 1e200 THEN ${value} END`;
  const text = table.text(column);
  return `CASE WHEN length(${text}) <= ${MAX_AMOUNT_DIGITS} AND ${text} ~ '${NUMBER}' THEN ${text}::numeric END`;
}

function minorUnitSize(): string {
  const codesByDecimals = new Map<number, string[]>();
  for (const [code, decimals] of minorUnits()) {
    if (decimals !== 2)
      codesByDecimals.set(decimals, [...(codesByDecimals.get(decimals) ?? []), `'${code}'`]);
  }
  const cases = [...codesByDecimals].map(
    ([decimals, codes]) => `WHEN currency IN (${codes.join(', ')}) THEN 1e-${decimals}`,
  );
  return `CASE ${cases.join(' ')} ELSE 0.01 END`;
}

function timeOf(table: MoneyTable, scope: DayScope): string {
  const { column, unit } = table.mapping.meaning.occurredAt;
  const value = table.value(column);
  const kind = table.typeOf(column)?.kind;
  if (kind === 'integer') {
    const cases = (unit ? [unit] : EPOCH_UNITS).map((each) => {
      const { least, below } = plausibleCounts(each);
      const micros = `floor(${value}::numeric * ${MICROS_IN[each]})`;
      const test = unit
        ? `${micros} >= ${Date.UTC(FIRST_YEAR, 0)}000 AND ${micros} < ${Date.UTC(LAST_YEAR + 1, 0)}000`
        : `${value} >= ${least} AND ${value} < ${below}`;
      return `WHEN ${test} THEN timestamptz 'epoch' + (${micros} || ' microseconds')::interval`;
    });
    return `CASE ${cases.join(' ')} END`;
  }
  const zoned = `${value}::timestamp AT TIME ZONE ${scope.zone}`;
  const formatted = `CASE WHEN ${value} ~ '${ENDS_IN_OFFSET}' THEN ${value}::timestamptz ELSE ${zoned} END`;
  const instant = kind === 'timestamptz' ? value : kind === 'text' ? formatted : zoned;
  return `CASE WHEN ${value} >= ${EARLIEST} AND ${value} < ${TOO_LATE} THEN ${instant} END`;
}

const MICROS_IN: Record<TimeUnit, string> = {
  days: '86400e6',
  seconds: '1e6',
  milliseconds: '1e3',
  microseconds: '1',
  nanoseconds: '1e-3',
};

/** On the bare column, so that an index on it can serve a run over a few days. */
function nearScope(table: MoneyTable, { looseBounds }: DayScope): string {
  const { column } = table.mapping.meaning.occurredAt;
  if (!looseBounds || table.typeOf(column)?.kind === 'integer') return 'true';
  const [value, [from, to]] = [table.value(column), looseBounds];
  return `(${value} BETWEEN '${from}' AND '${to}' OR ${value} IS NULL OR ${value} < ${EARLIEST} OR ${value} >= ${TOO_LATE})`;
}
