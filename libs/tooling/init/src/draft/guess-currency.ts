import { parseCurrency } from '@trueup/money';
import { hasGaps, type Reference, referencesFrom } from '../catalog/ancestry';
import { type Column, hasNulls, knownValues, type Shape, type Table } from '../catalog/catalog';
import { isCurrency } from '../catalog/column-roles';
import { best, stemOf, wordsOf } from '../catalog/words';
import type { Remarks } from './remarks';
import { roleOf } from './table-role';

// Many other codes are also words: ALL, TOP, TRY.
const COMMON_CODES = /^(usd|eur|gbp|jpy|chf|cad|aud|inr)$/;
const CONVERTED = /base|settle|report|home|local|original|presentment|fee|tax|display/;

/** The ISO codes in a table's currency columns. */
export const currenciesIn = (table: Table): string[] =>
  table.columns
    .filter((column) => isCurrency(table.table, column))
    .flatMap((column) => knownValues(table, column).flatMap((one) => parseCurrency(one) ?? []));

/** The code that an amount's own name gives, as in total_usd. */
export const currencyInName = (name: string): string | undefined =>
  wordsOf(name)
    .find((word) => COMMON_CODES.test(word))
    ?.toUpperCase();

/** The column with the amount's currency, on the row itself or on its nearest parent. */
export function guessCurrency(
  table: Table,
  amount: Column,
  shapes: Shape[],
  remarks: Remarks,
): Reference | undefined {
  const valuesOf = (one: Reference) => knownValues(one.table, one.column);
  const candidates = referencesFrom(table).filter(
    (one) =>
      isCurrency(one.table.table, one.column) &&
      !hasGaps(shapes, one.path) &&
      (valuesOf(one).length === 0 || valuesOf(one).some(parseCurrency)),
  );
  // The money gem keeps total_cents beside total_currency.
  const prefix = wordsOf(amount.name)[0] ?? '';
  const isStanding = (one: Reference) =>
    one.path.length > 0 &&
    roleOf(one.table).is === 'other' &&
    !stemOf(one.table.table).endsWith('currency');
  const found = best(candidates, (one) => [
    isStanding(one),
    one.path.length,
    !stemOf(one.column.name).startsWith(prefix),
    CONVERTED.test(stemOf(one.column.name)),
    stemOf(one.column.name) === 'name',
  ]);
  if (!found) return undefined;

  const strange = valuesOf(found).filter((value) => !parseCurrency(value));
  if (hasNulls(found.path.length === 0 ? shapes : found.table.shapes, found.column)) {
    strange.unshift('NULL');
  }
  if (strange.length > 0) {
    const text = `Rows with ${strange.slice(0, 10).join(', ')} will be held: that is no ISO 4217 code.`;
    remarks.check('currency', text);
  }
  if (isStanding(found)) {
    remarks.check('currency', `If it changes in ${found.table.name}, past money changes with it.`);
  }
  return found;
}
