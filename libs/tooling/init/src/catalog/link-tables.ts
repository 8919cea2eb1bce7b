import type { TableName } from '@trueup/mapping';
import type { ForeignKey } from '@trueup/source-postgres';
import { type Column, isInteger, isMoment, isText, type Link, type Table } from './catalog';
import { referentOf, stemOf, wordsOf } from './words';

/** Fills in each table's links: its foreign keys, and columns that are named as if they were. */
export function linkTables(tables: Table[]): void {
  const id = ({ schema, table }: TableName) => `${schema}\0${table}`;
  const byId = new Map(tables.map((table) => [id(table), table]));
  // shop_invoice answers to "shopinvoice" and to "invoice".
  const byEnding = new Map<string, Table[]>();
  for (const table of byId.values()) {
    const words = wordsOf(table.table);
    for (const ending of words.map((_, from) => words.slice(from).join(''))) {
      byEnding.set(ending, [...(byEnding.get(ending) ?? []), table]);
    }
  }

  for (const table of tables) {
    const declared = table.foreignKeys;
    const links = declared.flatMap((one) => linkByKey(table, one, byId.get(id(one))));
    const named = table.columns
      .filter(({ name }) => !declared.some(({ via }) => via.includes(name)))
      .flatMap((via) => linkByName(table, via, byEnding.get(referentOf(via.name)) ?? []));
    table.links = [...links, ...named];
  }
}

function linkByKey(child: Table, foreignKey: ForeignKey, parent: Table | undefined): Link[] {
  const pairs = foreignKey.key.flatMap((key, at) =>
    child.columns
      .filter(({ name }) => name === foreignKey.via[at])
      .map((own) => [key, own] as const),
  );
  const [, via] = pairs.find(([key, own]) => key !== own.name) ?? pairs.at(-1) ?? [];
  return parent && parent !== child && via ? [{ parent, columns: new Map(pairs), via }] : [];
}

function linkByName(child: Table, via: Column, namesakes: Table[]): Link[] {
  const referent = referentOf(via.name);
  const near = namesakes.filter(({ schema }) => schema === child.schema);
  const pool = near.length > 0 ? near : namesakes;
  const exact = pool.filter(({ table }) => stemOf(table) === referent);
  const [parent, another] = exact.length > 0 ? exact : pool;
  if (!parent || another || parent === child) return [];

  // invoice_no leads to a unique invoice_no or no, and invoice_id or invoice to the primary key.
  const suffix = stemOf(via.name).slice(referent.length);
  const unique = parent.uniqueKeys.filter((key) => key.length === 1).flat();
  const namesake = unique.find((name) => [stemOf(via.name), suffix].includes(stemOf(name)));
  // A partitioned table's key has a time beside its id.
  const ids = parent.columns.filter(
    (one) => parent.identity.includes(one.name) && (parent.identity.length === 1 || !isMoment(one)),
  );
  const isId = ['', 'id', 'fk'].includes(suffix) && ids.length === 1;
  const key = parent.columns.find(({ name }) => name === (namesake ?? (isId && ids[0]?.name)));
  const fits = key && (isInteger(key) ? isInteger(via) : isText(key) && isText(via));
  return fits ? [{ via, parent, columns: new Map([[key.name, via]]) }] : [];
}
