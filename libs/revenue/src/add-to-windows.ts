import type { Connection } from '@trueup/postgres';
import { eachFigure, IS_SETTLED } from './window-sql';

/** Adds a query's figures to their windows. A change to a settled window restates it. */
export async function addToWindows(tx: Connection, additions: string): Promise<number> {
  const { rowCount } = await tx.query(
    `INSERT INTO revenue_windows AS held
       (window_size, window_start, currency, ${eachFigure((name) => name)}, status, restated_at)
     SELECT window_size, window_start, currency, ${eachFigure((name) => name)},
            CASE WHEN is_settled THEN 'settled' ELSE 'open' END, CASE WHEN is_settled THEN now() END
     FROM ${additions} addition, LATERAL (SELECT ${IS_SETTLED} AS is_settled OFFSET 0) settling
     WHERE ${eachFigure((name) => `${name} <> 0`, ' OR ')}
     ON CONFLICT (window_size, window_start, currency) DO UPDATE
       SET ${eachFigure((name) => `${name} = held.${name} + excluded.${name}`)},
           status = excluded.status, restated_at = coalesce(excluded.restated_at, held.restated_at)`,
  );
  return rowCount ?? 0;
}
