/** As SQL: what the entry in scope adds to a count, so that a reversal cancels its original. */
export const ONE_ENTRY = 'CASE WHEN is_reversal THEN -1 ELSE 1 END';

interface Definition {
  /** The columns of the primary key after `customer_id`. */
  by?: string[];
  /** Each figure's column, and as SQL what one entry adds to it. NULL adds nothing. */
  figures: Record<string, string>;
  /** As SQL: which entries count. By default, all. */
  where?: string;
}

/** Each function takes some entries as SQL, and returns SQL. */
export interface CustomerTotals {
  /** The totals of these entries alone. */
  of: (entries: string) => string;
  /** The stored totals plus those of these entries. */
  plus: (entries: string) => string;
  /** A statement that adds these entries to the stored totals. */
  add: (entries: string) => string;
  /** A statement that sums their customers anew. It must be given all of those customers' entries. */
  replace: (entries: string) => string;
}

/** A table of sums for each customer. Its follower keeps it as of its own position in history. */
export function customerTotals(
  table: string,
  { by = [], figures, where = 'true' }: Definition,
): CustomerTotals {
  const key = ['customer_id', ...by].join(', ');
  const each = (sql: (name: string, value: string) => string) =>
    Object.entries(figures)
      .map(([name, value]) => sql(name, value))
      .join(', ');
  const columns = `${key}, ${each((name) => name)}`;

  const of = (entries: string) =>
    `(SELECT ${key}, ${each((name, value) => `coalesce(sum(${value}), 0) AS ${name}`)}
      FROM ${entries} entry WHERE ${where} GROUP BY ${key})`;
  const upsert = (entries: string, figure: (name: string) => string) =>
    `INSERT INTO ${table} AS held (${columns}) ${of(entries)}
     ON CONFLICT (${key}) DO UPDATE SET ${each((name) => `${name} = ${figure(name)}`)}`;

  return {
    of,
    plus: (entries) =>
      `(SELECT ${key}, ${each((name) => `sum(${name}) AS ${name}`)}
        FROM (SELECT ${columns} FROM ${table} UNION ALL ${of(entries)}) parts GROUP BY ${key})`,
    add: (entries) => upsert(entries, (name) => `held.${name} + excluded.${name}`),
    replace: (entries) => upsert(entries, (name) => `excluded.${name}`),
  };
}
