import {
  type ColumnType,
  mappedColumns,
  namedColumns,
  roleOf,
  type TableMapping,
} from '@trueup/mapping';
import type { Database } from '@trueup/postgres';
import { UserError } from '@trueup/runtime';
import { readIdentities, SourceTable } from '@trueup/source';
import type { SourceServer } from './check-server';

const AMOUNT_KINDS: ColumnType['kind'][] = ['decimal', 'integer', 'float', 'real'];
const TIME_KINDS: ColumnType['kind'][] = ['timestamptz', 'timestamp', 'date', 'integer'];

export interface CheckedTable {
  mapping: TableMapping;
  /** Its primary key would not keep a mapped row in one Kafka partition. */
  needsRekeying: boolean;
  isPartitioned: boolean;
  hasGenerated: boolean;
  /** Mapped columns that are nullable and have a default. */
  defaulted: string[];
}

/** Refuses a table whose changes would not tell us enough, or whose updates would fail once published. */
export async function checkTable(
  source: Database,
  mapping: TableMapping,
  server: SourceServer,
): Promise<CheckedTable> {
  if (`${mapping.table.schema}${mapping.table.table}`.includes('"')) {
    throw new UserError(
      `${mapping.name} has a double quote in its name, which Debezium cannot snapshot.`,
      'Rename it.',
    );
  }
  const table = await SourceTable.describe(source, mapping);
  const mapped = mappedColumns(mapping.meaning);
  for (const name of namedColumns(mapping.meaning)) checkColumn(table, name, server);

  const { key } = mapping.meaning;
  const identities = await readIdentities(source, mapping.table);
  for (const { table: part, isFull, isLogged, hasHeirs, columns } of identities) {
    if (hasHeirs) {
      throw new UserError(
        `Other tables inherit from ${part}, and their changes would not come under its name.`,
        'Map those tables one by one, or partition it with PARTITION BY.',
      );
    }
    const virtual = table.columns.find(({ generated }) => generated === 'virtual');
    if (isFull && virtual) {
      throw new UserError(
        `${part} has REPLICA IDENTITY FULL and the virtual column ${virtual.name}, so Postgres would refuse its updates once it is published.`,
        `Give it a primary key, and run: ALTER TABLE ${part} REPLICA IDENTITY DEFAULT;`,
      );
    }
    if (!isLogged)
      throw new UserError(
        `${part} is not logged, so its changes cannot be read.`,
        `Run: ALTER TABLE ${part} SET LOGGED;`,
      );
    if (isFull || key.every((name) => columns.includes(name))) continue;
    const otherwise =
      columns.length > 0 ? `Map "key: [${columns.join(', ')}]"` : 'Give it a primary key';
    throw new UserError(
      `A delete in ${part} would not carry the mapped key (${key.join(', ')}).`,
      `${otherwise}, or run: ALTER TABLE ${part} REPLICA IDENTITY FULL;`,
    );
  }
  const isPrimaryKey = ({ primaryKey }: { primaryKey: string[] }) =>
    primaryKey.length === key.length && key.every((name) => primaryKey.includes(name));
  return {
    mapping,
    needsRekeying: !identities.every(isPrimaryKey),
    isPartitioned: identities.some(({ isPartitioned }) => isPartitioned),
    hasGenerated: table.columns.some(({ generated }) => generated === 'stored'),
    defaulted: mapped.filter((name) => table.column(name).isNullableWithDefault),
  };
}

function checkColumn(table: SourceTable, name: string, server: SourceServer): void {
  const role = roleOf(table.mapping.meaning, name);
  const { sqlType, generated, isTextual } = table.column(name);
  const column = `${table.mapping.name}.${name}`;
  const kind = table.typeOf(name)?.kind;

  if (generated === 'virtual' || (generated && !server.publishesGenerated)) {
    throw new UserError(
      `${column} is a ${generated} generated column, which this Postgres does not stream.`,
      'Map an ordinary column, or a stored generated one on Postgres 18 or later.',
    );
  }
  if (role === 'amount' && !isTextual && !(kind && AMOUNT_KINDS.includes(kind))) {
    throw new UserError(
      `${column} is of type ${sqlType}, which holds no amount.`,
      'Map a numeric, money or integer column.',
    );
  }
  if (role === 'time' && !(kind && TIME_KINDS.includes(kind))) {
    throw new UserError(
      `${column} is of type ${sqlType}, which holds no time.`,
      'Map a timestamptz, timestamp, date or integer column.',
    );
  }
  if (!kind && role !== 'filter') {
    throw new UserError(
      `${column} is of type ${sqlType}, which cannot be mapped.`,
      'Map a text, number, uuid, enum, boolean or time column.',
    );
  }
}
