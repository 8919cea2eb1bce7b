import { UserError } from '@trueup/errors';
import { type Queryable, queryRows } from '@trueup/postgres';
import { TABLES } from '../model/rows';

export async function requireBillingSchema(source: Queryable): Promise<void> {
  const missing = await queryRows<{ name: string }>(
    source,
    'SELECT name FROM unnest($1::text[]) AS name WHERE to_regclass(name) IS NULL',
    [TABLES.map((table) => `billing.${table}`)],
  );
  if (missing.length > 0) {
    throw new UserError(
      `The source lacks the demo's tables: ${missing.map(({ name }) => name).join(', ')}.`,
      'Apply debezium/billing-schema.sql to it first.',
    );
  }
}
