import type { Catalog } from '@trueup/change-events';
import {
  type ColumnType,
  mappedColumns,
  namedColumns,
  parseColumnType,
  roleOf,
  type TableMapping,
  type TableMeaning,
} from '@trueup/mapping';

/** A column to take from each row, and how to read it. */
export interface Column {
  name: string;
  kind: 'amount' | 'time' | 'filter' | 'id' | 'text' | 'version';
  /** What the mapping compares it with, as the mapping writes it. */
  listed: string[];
  /** JSON that leaves out its nulls may lack it altogether. */
  isOptional: boolean;
  /** It is the customer, and a default stands in for NULL. */
  hasDefault?: boolean;
  /** The mapping says that its numbers count from 1970. */
  isEpoch: boolean;
  /** Known where the file stands in for a database table. */
  type?: ColumnType;
}

/** A column as one mapping names it. A parent's column is also used by its children. */
interface Use {
  meaning: TableMeaning;
  name: string;
}

const TIME_TYPES = ['timestamp', 'timestamptz', 'date'];

/** The mapped columns, the key first, and last the version if there is one. */
export function planColumns(
  mapping: TableMapping,
  mappings: TableMapping[],
  catalog: Catalog = {},
): Column[] {
  const columns = mappedColumns(mapping.meaning).map((name): Column => {
    const uses = usesOf(mapping, name, mappings);
    const type = mapping.hints.types[name] ?? parseColumnType(catalog[name]?.sqlType ?? '');
    return {
      name,
      kind: kindOf(uses, type),
      listed: uses.flatMap(listedValues),
      isOptional: uses.every(mayBeNull),
      hasDefault: uses.some(
        ({ meaning: { customer }, name }) =>
          customer?.column === name && customer.default !== undefined,
      ),
      isEpoch: uses.some(
        (use) => roleOf(use.meaning, use.name) === 'time' && use.meaning.occurredAt?.unit,
      ),
      type,
    };
  });
  const name = mapping.files?.version;
  if (name === undefined) return columns;
  const isEpoch = columns.some((column) => column.name === name && column.isEpoch);
  return [...columns, { name, kind: 'version', listed: [], isOptional: false, isEpoch }];
}

function usesOf(mapping: TableMapping, name: string, mappings: TableMapping[]): Use[] {
  const byChildren = mappings.flatMap(({ meaning }) =>
    (meaning.parents ?? [])
      .filter(({ table }) => table === mapping.name)
      .map((parent) => ({ meaning, name: `${parent.name}.${name}` })),
  );
  return [{ meaning: { ...mapping.meaning, lent: [] }, name }, ...byChildren].filter((use) =>
    namedColumns(use.meaning).includes(use.name),
  );
}

function kindOf(uses: Use[], type: ColumnType | undefined): Column['kind'] {
  const roles = uses.map(({ meaning, name }) => roleOf(meaning, name));
  if (roles.includes('amount')) return 'amount';
  if (roles.every((role) => role === 'filter')) return 'filter';
  if (roles.includes('time') || TIME_TYPES.includes(type?.kind ?? '')) return 'time';
  return uses.some(isId) ? 'id' : 'text';
}

function isId({ meaning: { key, customer, parents = [], attributes = {} }, name }: Use): boolean {
  const { merchant, subscription, payment } = attributes;
  const links = parents.flatMap(({ via }) => via);
  return [...key, ...links, customer?.column, merchant, subscription, payment].includes(name);
}

function listedValues({ meaning: { when, type, activity }, name }: Use): string[] {
  const choices = [type, activity].flatMap((part) =>
    part && 'column' in part && part.column === name ? Object.keys(part.values) : [],
  );
  return [...choices, ...(when?.[name] ?? []).filter((value) => value !== null)];
}

function mayBeNull({ meaning, name }: Use): boolean {
  const { when = {}, customer } = meaning;
  const required = namedColumns({
    ...meaning,
    attributes: {},
    customer: customer?.default === undefined ? customer : undefined,
    when: Object.fromEntries(Object.entries(when).filter(([, values]) => !values.includes(null))),
  });
  return !required.includes(name);
}
