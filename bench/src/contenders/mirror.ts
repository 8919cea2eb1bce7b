import { queryOne } from '@trueup/postgres';
import { LINE_COLUMNS } from '../input';
import type { Stream } from '../stream';

export const CREATE_MIRROR = `CREATE TABLE mirror (${LINE_COLUMNS})`;
export const MIRRORED_ROWS = 'SELECT id::text AS name, amount AS total FROM mirror';

const NEWEST_ROWS = 100;

/** Summing the whole copy at every poll would take the peer's CPU, so its last rows come first. */
export async function mirrorCompletion({ source }: Stream): Promise<string[]> {
  const totalOf = (table: string, limit: number | 'ALL') =>
    `(SELECT count(*) || ' ' || sum(amount) FROM (SELECT amount FROM ${table} ORDER BY id DESC LIMIT ${limit}) newest)`;
  const conditions = ([NEWEST_ROWS, 'ALL'] as const).map(async (limit) => {
    const { due } = await queryOne<{ due: string }>(
      source,
      `SELECT ${totalOf('lines', limit)} AS due`,
    );
    return `${totalOf('mirror', limit)} = '${due}'`;
  });
  return Promise.all(conditions);
}
