import { randomUUID } from 'node:crypto';
import { type Connection, queryRows } from './database';

/** A query's rows a page at a time, so that memory stays bounded. Needs an open transaction. */
export async function* queryPages<Row>(
  tx: Connection,
  text: string,
  values: unknown[] = [],
  pageRows = 2_000,
): AsyncGenerator<Row[]> {
  const name = `"${randomUUID()}"`;
  await tx.query(`DECLARE ${name} NO SCROLL CURSOR FOR ${text}`, values);
  for (;;) {
    const rows = await queryRows<Row>(tx, `FETCH ${pageRows} FROM ${name}`);
    if (rows.length > 0) yield rows;
    if (rows.length < pageRows) break;
  }
  await tx.query(`CLOSE ${name}`);
}
