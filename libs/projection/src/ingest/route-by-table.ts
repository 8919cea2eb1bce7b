import { type Router, type TableDecoder, tableNameOf } from '@trueup/debezium';

/** For events with no topic to go by. What names no table goes to the only one, if there is one. */
export function routeByTable(tables: TableDecoder[]): Router {
  const byName = new Map(
    tables.map((one) => [`${one.source.table.schema}.${one.source.table.table}`, one]),
  );
  const only = tables.length === 1 ? tables[0] : undefined;
  return (event) =>
    typeof event?.source.table === 'string' ? byName.get(tableNameOf(event)) : only;
}
