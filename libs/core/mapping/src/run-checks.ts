import { compareAmounts, magnitude } from '@trueup/money';
import type { Checks } from './checks';
import type { Posting } from './posting';
import { type Fields, quoted, type Rejection } from './rejection';
import type { TableMeaning } from './source-mapping';

export interface Breach extends Rejection {
  reason: keyof Checks;
}

/** The checks that a row fails. A value that is unreadable, or was erased, fails none. */
export function runChecks(
  checks: Checks,
  { attributes }: TableMeaning,
  fields: Fields,
  posting: Posting,
): Breach[] {
  const breaches: Breach[] = [];
  const fail = (reason: keyof Checks, fault: string) =>
    breaches.push({
      reason,
      detail: `${fault}. Correct the row, or change "rules.${reason}" and run: trueup restate`,
    });
  const valueOf = (attribute: string) => fields[attributes?.[attribute] ?? ''];
  const isMissing = (attribute: string) => valueOf(attribute) === null || valueOf(attribute) === '';

  const missing = checks.attribute_missing?.required.find(isMissing);
  if (missing) fail('attribute_missing', `The row has no ${missing}`);

  if (checks.currency_unsupported?.supported.includes(posting.currency) === false) {
    fail('currency_unsupported', `${quoted(posting.currency)} is not a supported currency`);
  }

  const ranges = checks.amount_out_of_range;
  if (ranges) {
    const { min, max } = ranges.by_currency?.[posting.currency] ?? ranges;
    const size = magnitude(posting.amount);
    const stated = `${size} ${posting.currency}`;
    if (min && compareAmounts(size, min) < 0)
      fail('amount_out_of_range', `${stated} is under ${min}`);
    if (max && compareAmounts(size, max) > 0)
      fail('amount_out_of_range', `${stated} is over ${max}`);
  }

  const provider = valueOf('provider');
  if (checks.provider_unknown && typeof provider === 'string' && provider !== '') {
    const isKnown = checks.provider_unknown.known.includes(provider.trim().toLowerCase());
    if (!isKnown) fail('provider_unknown', `${quoted(provider)} is not a known provider`);
  }

  if (checks.merchant_missing && isMissing('merchant')) {
    fail('merchant_missing', 'The row has no merchant');
  }
  return breaches;
}
