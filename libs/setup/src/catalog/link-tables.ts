import type { TableName } from '@trueup/mapping';
import { type Column, isInteger, isText, type Link, type Table } from './catalog';
import { referentOf, stemOf, wordsOf } from './words';

export interface ForeignKey extends TableName {
  via: string;
  key: string;
}

/** Fills in each table's links: its foreign keys, and columns that are named as if they were. */
export function linkTables(foreignKeys: Map<Table, ForeignKey[]>): void {
  const id = ({ schema, table }: TableName) => `${schema}\0${table}`;
  const byId = new Map([...foreignKeys.keys()].map((table) => [id(table), table]));
  // shop_invoice answers to "shopinvoice" and to "invoice".
  const byEnding = new Map<string, Table[]>();
  for (const table of byId.values()) {
    const words = wordsOf(table.table);
    for (const ending of words.map((_, from) => words.slice(from).join(''))) {
      byEnding.set(ending, [...(byEnding.get(ending) ?? []), table]);
    }
  }

  for (const [table, declared] of foreignKeys) {
    table.links = table.columns.flatMap((via): Link[] => {
      const foreignKey = declared.find((one) => one.via === via.name);
      const parent = foreignKey && byId.get(id(foreignKey));
      if (parent) return parent === table ? [] : [{ via, parent, key: foreignKey.key }];
      return linkByName(table, via, byEnding.get(referentOf(via.name)) ?? []);
    });
  }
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
  const isId = ['', 'id', 'fk'].includes(suffix) && parent.identity.length === 1;
  const key = parent.columns.find(
    ({ name }) => name === (namesake ?? (isId && parent.identity[0])),
  );
  const fits = key && (isInteger(key) ? isInteger(via) : isText(key) && isText(via));
  return fits ? [{ via, parent, key: key.name }] : [];
}
