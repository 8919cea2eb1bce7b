import type { Config } from '@trueup/config';
import {
  isSource,
  type SourceMapping,
  type TableMapping,
  type TransactionType,
} from '@trueup/mapping';
import { escapeLiteral } from '@trueup/postgres';
import { matches } from './parameters';
import { NotMapped } from './report';

/** The sources whose rows can be of any of these types. */
export function sourcesOf(config: Config, ...types: TransactionType[]): SourceMapping[] {
  return config.mappings.filter(isSource).filter(({ meaning: { type } }) => {
    const possible = 'values' in type ? Object.values(type.values) : [type.value, type.ifNegative];
    return types.some((wanted) => possible.includes(wanted));
  });
}

export const having = (sources: SourceMapping[], ...attributes: string[]): SourceMapping[] =>
  sources.filter(({ meaning }) => attributes.every((name) => meaning.attributes?.[name]));

/** Those of the sources that map all of these attributes. With none, there can be no report. */
export function requireAttributes(
  sources: SourceMapping[],
  ...attributes: string[]
): SourceMapping[] {
  const mapped = having(sources, ...attributes);
  if (mapped.length > 0) return mapped;
  const where =
    sources
      .map(({ name }) => name)
      .slice(0, 5)
      .join(' or ') || 'a source of payments';
  throw new NotMapped(
    `This report needs the ${attributes.length > 1 ? 'attributes' : 'attribute'} ${attributes.join(' and ')} to be mapped.`,
    `In trueup.yaml, give ${where} "attributes: {${attributes.map((name) => `${name}: COLUMN`).join(', ')}}". Then run: trueup restate`,
  );
}

/** Warns of the sources that a report cannot see. */
export function leftOut(sources: SourceMapping[], used: SourceMapping[]): string[] {
  const names = sources.filter((source) => !used.includes(source)).map(({ name }) => name);
  return names.length > 0 ? [`Left out, for want of attributes: ${names.join(', ')}.`] : [];
}

/** As SQL: the live rows of `row_details` that are of these tables. */
export const isRowOf = (tables: TableMapping[], row = 'detail'): string =>
  `(NOT ${row}.is_deleted AND ${row}.source_table = ANY (ARRAY[${tables.map(({ name }) => escapeLiteral(name)).join(', ')}]::text[]))`;

/** As SQL: whether `detail` is the merchant's. A refund that names none is of its payment's. */
export function isOfMerchant(config: Config, merchant: string | undefined): string {
  if (merchant === undefined) return 'true';
  const payments = requireAttributes(sourcesOf(config, 'PAYMENT'), 'merchant');
  const merchantOfPayment = `(
    SELECT paid.attributes ->> 'merchant' FROM row_details paid
    WHERE ${isRowOf(payments, 'paid')} AND paid.source_key = detail.attributes ->> 'payment'
    ORDER BY paid.customer_id = detail.customer_id DESC NULLS LAST LIMIT 1)`;
  return matches(
    `coalesce(detail.attributes ->> 'merchant', CASE WHEN detail.attributes ? 'payment' THEN ${merchantOfPayment} END)`,
    merchant,
  );
}
