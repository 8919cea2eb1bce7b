import type { Connection } from '@trueup/postgres';
import { ALL_FIGURES, eachFigure, IS_SETTLED } from './window-sql';

const NAMES = ALL_FIGURES.join(', ');
const isSomething = (name: string) => `${name} <> 0`;

/** Adds a query's figures to their windows. A native change to a settled window restates it. */
export async function addToWindows(tx: Connection, additions: string): Promise<number> {
  const { rowCount } = await tx.query(
    `INSERT INTO revenue_windows AS held (window_size, window_start, currency, ${NAMES}, status, restated_at)
     SELECT window_size, window_start, currency, ${NAMES},
            CASE WHEN is_settled THEN 'settled' ELSE 'open' END,
            CASE WHEN is_settled AND (${eachFigure(isSomething, ' OR ')}) THEN now() END
     FROM ${additions} addition, LATERAL (SELECT ${IS_SETTLED} AS is_settled OFFSET 0) settling
     WHERE ${eachFigure(isSomething, ' OR ', ALL_FIGURES)}
     ON CONFLICT (window_size, window_start, currency) DO UPDATE
       SET ${eachFigure((name) => `${name} = held.${name} + excluded.${name}`, ', ', ALL_FIGURES)},
           status = excluded.status, restated_at = coalesce(excluded.restated_at, held.restated_at)`,
  );
  return rowCount ?? 0;
}
