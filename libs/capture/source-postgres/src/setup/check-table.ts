import { type Fault, faultOf } from '@trueup/errors';
import {
  type ColumnType,
  mappedColumns,
  namedColumns,
  roleOf,
  type TableMapping,
} from '@trueup/mapping';
import type { Queryable } from '@trueup/postgres';
import { readIdentities } from '../catalog/describe-table';
import type { CheckedTable, CheckedTables } from '../interface/server';
import { SourceTable } from '../rows/source-table';
import type { SourceServer } from './check-server';

const AMOUNT_KINDS: ColumnType['kind'][] = ['decimal', 'integer', 'float', 'real'];
const TIME_KINDS: ColumnType['kind'][] = ['timestamptz', 'timestamp', 'date', 'integer'];

type Identity = Awaited<ReturnType<typeof readIdentities>>[number];

export async function checkTables(
  source: Queryable,
  mappings: TableMapping[],
  server: SourceServer,
): Promise<CheckedTables> {
  const checked: CheckedTables = { tables: [], columnFaults: [], keyFaults: [] };
  for (const mapping of mappings) {
    if (!mapping.topics && `${mapping.table.schema}${mapping.table.table}`.includes('"')) {
      const problem = `${mapping.name} has a double quote in its name, which Debezium cannot snapshot.`;
      checked.columnFaults.push({ problem, advice: 'Rename it.' });
      continue;
    }
    const table = await SourceTable.describe(source, mapping).catch(faultOf);
    if (!(table instanceof SourceTable)) {
      checked.columnFaults.push(table);
      continue;
    }
    const identities = await readIdentities(source, mapping.table);
    checked.columnFaults.push(
      ...namedColumns(mapping.meaning).flatMap((name) => columnFault(table, name, server) ?? []),
    );
    checked.keyFaults.push(...identities.flatMap((one) => identityFault(table, one) ?? []));
    checked.tables.push(summarize(table, identities));
  }
  return checked;
}

function summarize(table: SourceTable, identities: Identity[]): CheckedTable {
  const { mapping } = table;
  const { key } = mapping.meaning;
  const columns = mappedColumns(mapping.meaning);
  const isPrimaryKey = ({ primaryKey }: Identity) =>
    primaryKey.length === key.length && key.every((name) => primaryKey.includes(name));
  return {
    mapping,
    columns,
    needsRekeying: !identities.every(isPrimaryKey),
    isPartitioned: identities.some(({ isPartitioned }) => isPartitioned),
    hasGenerated: table.columns.some(({ generated }) => generated === 'stored'),
    defaulted: columns.filter((name) => table.column(name).isNullableWithDefault),
  };
}

function identityFault(table: SourceTable, identity: Identity): Fault | undefined {
  const { table: part, isFull, isLogged, hasHeirs, columns } = identity;
  const { key } = table.mapping.meaning;
  if (hasHeirs) {
    return {
      problem: `Other tables inherit from ${part}, and their changes would not come under its name.`,
      advice: 'Map those tables one by one, or partition it with PARTITION BY.',
    };
  }
  const virtual = table.columns.find(({ generated }) => generated === 'virtual');
  if (isFull && virtual) {
    return {
      problem: `${part} has REPLICA IDENTITY FULL and the virtual column ${virtual.name}, so Postgres would refuse its updates once it is published.`,
      advice: 'Give it a primary key if it has none, and run:',
      sql: `ALTER TABLE ${part} REPLICA IDENTITY DEFAULT;`,
    };
  }
  if (!isLogged) {
    const problem = `${part} is not logged, so its changes cannot be read.`;
    return { problem, advice: 'Run:', sql: `ALTER TABLE ${part} SET LOGGED;` };
  }
  if (isFull || key.every((name) => columns.includes(name))) return undefined;
  const hasIdentity = columns.length > 0;
  const harm = hasIdentity ? '' : ', and Postgres refuses its updates while it is published';
  const otherwise = hasIdentity
    ? `Map "key: [${columns.join(', ')}]"`
    : 'Give it a primary key as its replica identity';
  return {
    problem: `A delete in ${part} would not carry the mapped key (${key.join(', ')})${harm}.`,
    advice: `${otherwise}, or run:`,
    sql: `ALTER TABLE ${part} REPLICA IDENTITY FULL;`,
  };
}

function columnFault(table: SourceTable, name: string, server: SourceServer): Fault | undefined {
  const role = roleOf(table.mapping.meaning, name);
  const { sqlType, generated, isTextual } = table.column(name);
  const column = `${table.mapping.name}.${name}`;
  const kind = table.typeOf(name)?.kind;
  const unfit = (why: string, instead: string) => ({
    problem: `${column} is of type ${sqlType}, which ${why}.`,
    advice: `Map a ${instead} column.`,
  });

  if (generated === 'virtual' || (generated && !server.publishesGenerated)) {
    return {
      problem: `${column} is a ${generated} generated column, which this Postgres does not stream.`,
      advice: 'Map an ordinary column, or a stored generated one on Postgres 18 or later.',
    };
  }
  if (role === 'amount' && !isTextual && !(kind && AMOUNT_KINDS.includes(kind)))
    return unfit('holds no amount', 'numeric, money or integer');
  if (role === 'time' && !(kind && TIME_KINDS.includes(kind)))
    return unfit('holds no time', 'timestamptz, timestamp, date or integer');
  if (!kind && role !== 'filter')
    return unfit('cannot be mapped', 'text, number, uuid, enum, boolean or time');
  return undefined;
}
