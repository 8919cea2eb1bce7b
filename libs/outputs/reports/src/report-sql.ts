import { type Queryable, queryRows } from '@trueup/postgres';
import { BadReportRequest } from './report';
import type { Row } from './table-definition';

export const MAX_ROWS = 100_000;

/** As SQL: to two decimals, and NULL where there is no whole. */
export const percent = (part: string, whole: string): string =>
  `round(100.0 * (${part}) / nullif(${whole}, 0), 2)`;

/** As SQL: a count as a JSON number, which is exact far beyond any count of rows. */
export const tally = (count: string): string => `coalesce(${count}, 0)::float8`;

/** Refuses a result that is too long, rather than giving a part of it for the whole. */
export async function listRows<Listed = Row>(tx: Queryable, sql: string): Promise<Listed[]> {
  const rows = await queryRows<Listed>(tx, `${sql} LIMIT ${MAX_ROWS + 1}`);
  if (rows.length <= MAX_ROWS) return rows;
  throw new BadReportRequest(
    `The report would have more than ${MAX_ROWS.toLocaleString('en')} rows.`,
    'Ask for fewer days, or narrow it in another way.',
  );
}
