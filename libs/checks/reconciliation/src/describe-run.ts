import { formatAmount, magnitude, sum } from '@trueup/money';
import type { Breach, Finding, Values } from './report';

export function describeBreach({ scope, currency, difference, batch, percent }: Breach): string {
  const money = (amount: typeof batch) => `${formatAmount(amount, currency)} ${currency}`;
  const share = percent === null ? '' : ` (${percent}%)`;
  return scope === 'balances'
    ? `Balances are off by ${money(difference)} in all, of ${money(batch)}${share}`
    : `Net revenue on ${scope} is ${money(sum([batch, difference]))} in the ledger and ${money(batch)} in the source, ${money(magnitude(difference))} apart${share}`;
}

/** One line: what the two sides hold, where they differ. */
export function describeSides({ realtime, batch, fields }: Finding): string {
  if (realtime && batch) {
    return fields
      .map(
        (field) => `${field} ${realtime[field] ?? 'NULL'}, should be ${batch[field] ?? 'unusable'}`,
      )
      .join('; ');
  }
  const format = (values: Values | null) =>
    Object.values(values ?? {})
      .map((value) => value ?? '?')
      .join(' ');
  return realtime ? `only the ledger has ${format(realtime)}` : `the ledger lacks ${format(batch)}`;
}

export const describeFinding = (finding: Finding): string =>
  `${finding.source_table} ${finding.source_key}: ${finding.kind}, ${describeSides(finding)}`;
