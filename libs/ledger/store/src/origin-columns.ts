import type { Origin } from '@trueup/decide';
import type { Columns } from '@trueup/postgres';

/** History and dead letters record where something came from in the same four columns. */
export const originColumns = <Row>(originOf: (row: Row) => Origin): Columns<Row> => ({
  origin: ['text', (row) => originOf(row).kind],
  origin_name: ['text', (row) => originOf(row).name],
  origin_partition: ['integer', (row) => originOf(row).partition],
  origin_offset: ['bigint', (row) => originOf(row).offset],
});

/** Those columns in words, as SQL. */
export const ORIGIN_IN_WORDS = `
  CASE origin
    WHEN 'kafka' THEN format('%s[%s]@%s', origin_name, origin_partition, origin_offset)
    WHEN 'file' THEN format('%s:%s', origin_name, origin_offset)
    WHEN 'replay' THEN format('replay of dead letter %s', origin_offset)
    ELSE format('%s %s', origin, origin_offset)
  END`;
