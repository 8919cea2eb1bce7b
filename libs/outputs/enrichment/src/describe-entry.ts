import { SUBJECTS } from '@trueup/mapping';
import { escapeLiteral, type Queryable } from '@trueup/postgres';
import { loadSources, type StoredSource } from '@trueup/store';

type Subject = (typeof SUBJECTS)[number];

/** For each subject, the columns that an entry gains, and the attribute that each comes from. */
const CONTEXT: Record<Subject, Record<string, string>> = {
  customer: { customer_tier: 'tier' },
  subscription: { subscription_plan: 'plan' },
  merchant: { merchant_name: 'name', merchant_category: 'category' },
};

export const CONTEXT_COLUMNS = Object.values(CONTEXT).flatMap((columns) => Object.keys(columns));

/** The columns of `entry_context` that come from `row_details`. */
export const DESCRIPTION = ['attributes', ...CONTEXT_COLUMNS, 'awaits'];

export const columnsOf = (table: string, columns: string[]): string =>
  columns.map((column) => `${table}.${column}`).join(', ');

const textArray = (texts: string[]) => `ARRAY[${texts.map(escapeLiteral).join(', ')}]::text[]`;

/** The ledger's own record of the mapping, on which processes with different files agree. */
export async function mappedTables(db: Queryable): Promise<StoredSource[]> {
  const stored = [...(await loadSources(db)).values()];
  return stored.filter(({ state }) => state !== 'withdrawn').sort((a, b) => a.id - b.id);
}

/** As SQL: the attributes of the row behind `entry`, unless it is another customer's by now. */
export function rowAttributes(tables: StoredSource[]): string {
  const described = tables.filter(({ meaning }) => meaning.amount && meaning.attributes);
  return `coalesce(
    CASE WHEN entry.source_table = ANY (${textArray(described.map(({ name }) => name))}) THEN
      (SELECT attributes FROM row_details details
       WHERE (details.source_table, details.source_key, details.customer_id)
           = (entry.source_table, entry.source_key, entry.customer_id)) END, '{}')`;
}

/** As SQL for a lateral join: the DESCRIPTION of `entry`, given its attributes as SQL. */
export function describeEntry(tables: StoredSource[], attributes: string): string {
  const lookups = SUBJECTS.map((subject) => lookUp(subject, tables));
  const columns = SUBJECTS.flatMap((subject) =>
    Object.entries(CONTEXT[subject]).map(
      ([column, attribute]) => `${subject}.attributes ->> '${attribute}' AS ${column}`,
    ),
  );
  return `LATERAL (
    SELECT own.attributes, ${columns.join(', ')},
           nullif(array_remove(ARRAY[${lookups.map(({ awaited }) => awaited).join(', ')}], NULL), '{}') AS awaits
    FROM (SELECT ${attributes} AS attributes OFFSET 0) own
    ${lookups.map(({ join }) => join).join('\n')})`;
}

function lookUp(subject: Subject, tables: StoredSource[]): { join: string; awaited: string } {
  const names = tables
    .filter(({ meaning }) => meaning.describes === subject)
    .filter(({ meaning }) =>
      Object.values(CONTEXT[subject]).some((one) => meaning.attributes?.[one]),
    )
    .map(({ name }) => name);
  if (names.length === 0) {
    return { join: `CROSS JOIN (SELECT NULL::jsonb AS attributes) ${subject}`, awaited: 'NULL' };
  }
  const key = subject === 'customer' ? 'entry.customer_id' : `(own.attributes ->> '${subject}')`;
  // No row will ever come for the stand-in of a customer that is NULL.
  const standIns =
    subject === 'customer' ? tables.flatMap(({ meaning }) => meaning.customer?.default ?? []) : [];
  return {
    join: `LEFT JOIN LATERAL (
             SELECT attributes FROM row_details
             WHERE source_table = ANY (${textArray(names)}) AND source_key = ${key}
             ORDER BY source_table LIMIT 1) ${subject} ON true`,
    awaited: `CASE WHEN ${subject}.attributes IS NULL AND ${key} IS NOT NULL
                    AND ${key} <> ALL (${textArray(standIns)}) THEN '${subject}' END`,
  };
}
