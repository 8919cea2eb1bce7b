import { type Router, type TableDecoder, tableNameOf } from '@trueup/change-events';

/** For events with no topic to go by. What names no table, or no schema, goes to the only one that fits. */
export function routeByTable(tables: TableDecoder[]): Router {
  const byName = new Map(
    tables.map((one) => [`${one.source.table.schema}.${one.source.table.table}`, one]),
  );
  const onlyOf = (some: TableDecoder[]) => (some.length === 1 ? some[0] : undefined);
  return (event) => {
    if (typeof event?.source.table !== 'string') return onlyOf(tables);
    const { schema, table } = event.source;
    return schema
      ? byName.get(tableNameOf(event))
      : onlyOf(tables.filter(({ source }) => source.table.table === table));
  };
}
