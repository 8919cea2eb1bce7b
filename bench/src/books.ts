import { type Queryable, queryOne } from '@trueup/postgres';

/** As SQL, what a contender keeps: each a relation of `name` and `total`, in the source's sign. */
export type Books = Partial<Record<'balances' | 'hours' | 'rows', string>>;

const SOURCE_BOOKS = {
  balances: 'SELECT customer_id || currency AS name, sum(amount) AS total FROM lines GROUP BY 1',
  hours: `SELECT date_trunc('hour', occurred_at)::timestamp || currency AS name, sum(amount) AS total FROM lines GROUP BY 1`,
  rows: 'SELECT id::text AS name, amount AS total FROM lines',
} satisfies Books;

/** The same for any two relations that give each name the same total. A zero counts as absent. */
export async function fingerprint(db: Queryable, relation: string): Promise<string> {
  const sql = `SELECT count(*) || ' ' || coalesce(sum(hashtextextended(name || ' ' || trim_scale(total), 0)), 0) AS print
               FROM (${relation}) book WHERE total <> 0`;
  return (await queryOne<{ print: string }>(db, sql)).print;
}

/** The books in which a contender differs from plain SQL on the source. */
export async function wrongBooks(source: Queryable, target: Queryable, books: Books) {
  const wrong: string[] = [];
  for (const [name, relation] of Object.entries(books) as [keyof Books, string][]) {
    const due = await fingerprint(source, SOURCE_BOOKS[name]);
    if ((await fingerprint(target, relation)) !== due) wrong.push(name);
  }
  return wrong;
}

export async function isTrue(db: Queryable, condition: string): Promise<boolean> {
  const sql = `SELECT coalesce((${condition}), false) AS answer`;
  return (await queryOne<{ answer: boolean }>(db, sql)).answer;
}
