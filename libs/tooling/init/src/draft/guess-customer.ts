import { hasGaps, type Reference, referencesFrom } from '../catalog/ancestry';
import {
  type Column,
  hasNulls,
  holdsIdentity,
  isInteger,
  isText,
  type Link,
  type Shape,
  type Table,
} from '../catalog/catalog';
import { CUSTOMER_NOUNS, customerRank } from '../catalog/column-roles';
import { anyOf, best, referentOf, stemOf, wordsOf } from '../catalog/words';
import { choice, type Remarks } from './remarks';

const CLERK =
  /by(user)?(id)?$|^(create|write)uid$|^(staff|employee|admin|agent|cashier|creator|author|approver)/;
const CONTACT = anyOf('email customeremail customername clientname');
const LAST_RANK = 100;

/** By its own name, or by that of the table that it leads to. -1 if it names no customer. */
function rankIn(table: Table, column: Column): number {
  if (!(isText(column) || isInteger(column)) || CLERK.test(stemOf(column.name))) return -1;
  const parent = table.links.find(({ via }) => via === column)?.parent;
  const names = [column.name, ...(parent ? wordsOf(parent.table).slice(-1) : [])];
  const byName = names.map(customerRank).find((rank) => rank >= 0);
  return byName ?? (CONTACT.test(stemOf(column.name)) ? LAST_RANK : -1);
}

const rankOf = ({ table, column }: Reference) => rankIn(table, column);
export const payerOf = (one: Reference): string => CUSTOMER_NOUNS[rankOf(one)] ?? one.column.name;
const isPlainlyCustomer = (one: Reference) => rankOf(one) <= 1;

type Customer = Reference & { isSometimesNull: boolean };

/** Whose money a row is: a column of its own, or of the nearest parent that every row has. */
export function guessCustomer(
  table: Table,
  shapes: Shape[],
  remarks: Remarks,
): Customer | undefined {
  const candidates = referencesFrom(table).filter((one) => {
    const steps = one.path.map(({ via }, at) => rankIn(one.path[at - 1]?.parent ?? table, via));
    // An account may belong to a customer. But a user's company is not who pays.
    const mayPass = (rank: number) => rank < 0 || (rank > 1 && isPlainlyCustomer(one));
    return rankOf(one) >= 0 && steps.every(mayPass);
  });
  const linksTo = ({ table: owner, column }: Reference) =>
    owner.links.some(({ via }) => via === column);
  let found = best(candidates, (one) => [
    hasGaps(shapes, one.path),
    rankOf(one) === LAST_RANK,
    // A provider's id for the customer would not match the ids in the other tables.
    !linksTo(one) && wordsOf(one.column.name).length > 2,
    !isPlainlyCustomer(one),
    one.path.length,
    rankOf(one),
    !linksTo(one),
  ]);
  if (!found) return undefined;

  const owner = found.table;
  const rivals = candidates.filter((one) => one.table === owner && rankOf(one) !== LAST_RANK);
  const names = [...new Set(rivals.map(({ column }) => column.name))];
  if (!isPlainlyCustomer(found) && names.length > 1) {
    const name = remarks.ask('customer', {
      id: `${owner.name} customer`,
      text: `Which of ${names.join(', ')} is the customer in ${owner.name}?`,
      suggested: found.column.name,
      ...choice(names),
    });
    found = { ...found, column: owner.columns.find((one) => one.name === name) ?? found.column };
  }
  const hasOrphans = hasGaps(shapes, found.path);
  const isSometimesNull =
    hasOrphans || hasNulls(owner === table ? shapes : owner.shapes, found.column);
  if (isSometimesNull) remarks.note('customer', 'Some rows have none. They post to "guest".');
  return { ...found, isSometimesNull };
}

/** For a table that names no customer in any word that we know, but does refer to someone. */
export function askCustomer(table: Table, shapes: Shape[], remarks: Remarks): Customer | undefined {
  const columns = table.columns.filter(
    (one) => (isText(one) || isInteger(one)) && !table.identity.includes(one.name),
  );
  const likely =
    table.links[0]?.via ??
    columns.find(({ name }) => referentOf(name) !== stemOf(name) && stemOf(name).endsWith('id'));
  if (!likely) return undefined;
  const name = remarks.ask('customer', {
    id: `${table.name} customer`,
    text: `Which column of ${table.name} names the customer?`,
    suggested: likely.name,
    ...choice(columns.map((one) => one.name)),
  });
  const column = columns.find((one) => one.name === name) ?? likely;
  const parent = table.links.find((link) => link.via === column && !holdsIdentity(link));
  if (parent) remarks.check('customer', outOfReach(parent));
  return { table, column, path: [], isSometimesNull: hasNulls(shapes, column) };
}

/** As with a partitioned parent, whose primary key has to hold a time that its children lack. */
function outOfReach({ parent, columns, via }: Link): string {
  const key = [...columns.keys()].join(', ');
  const own = [...columns.values()].map(({ name }) => name).join(', ');
  const isCarried = [...columns.keys()].every((name) => parent.identity.includes(name));
  const identity = isCarried || parent.hasFullIdentity ? '' : ', give it REPLICA IDENTITY FULL';
  return `${via.name} names a row of ${parent.name}, but not by its primary key. To read the customer and currency from there, key that table by [${key}] everywhere in this file${identity}, and add: parents: { parent: { table: ${parent.name}, via: [${own}], key: [${key}] } }`;
}
