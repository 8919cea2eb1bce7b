import { type ColumnType, isNullFilter, mappedColumns, type SourceMapping } from '@trueup/mapping';
import { type Database, queryOne } from '@trueup/postgres';
import { UserError } from '@trueup/runtime';
import { readIdentities, SourceTable } from '@trueup/source';
import type { Format } from './connector-config';

const AMOUNT_KINDS: ColumnType['kind'][] = ['decimal', 'integer', 'float', 'real', 'text'];
const TIME_KINDS: ColumnType['kind'][] = ['timestamptz', 'timestamp', 'date', 'integer'];

export async function checkServer(source: Database, slot: string): Promise<void> {
  const { walLevel, slotIn } = await queryOne<{ walLevel: string; slotIn: string | null }>(
    source,
    `SELECT current_setting('wal_level') AS "walLevel",
            (SELECT database FROM pg_replication_slots
             WHERE slot_name = $1 AND database <> current_database()) AS "slotIn"`,
    [slot],
  );
  if (walLevel !== 'logical') {
    throw new UserError(
      `The source's wal_level is ${walLevel}.`,
      'Run ALTER SYSTEM SET wal_level = logical; there, and restart it.',
    );
  }
  if (slotIn !== null) {
    throw new UserError(
      `The database ${slotIn} already has a replication slot named ${slot}.`,
      'Give this pipeline another name.',
    );
  }
}

/**
 * Refuses a table whose changes would not tell us enough, or whose updates would fail once it is
 * published. Returns whether its messages need the mapped key in place of its primary key.
 */
export async function checkTable(
  source: Database,
  mapping: SourceMapping,
  format: Format,
): Promise<{ needsRekeying: boolean }> {
  const table = await SourceTable.describe(source, mapping);
  for (const name of mappedColumns(mapping.meaning)) checkColumn(table, name, format);

  const { key } = mapping.meaning;
  const identities = await readIdentities(source, mapping.table);
  for (const { table: part, isFull, isLogged, columns } of identities) {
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
  return { needsRekeying: !identities.every(isPrimaryKey) };
}

function checkColumn(table: SourceTable, name: string, format: Format): void {
  const { amount, occurredAt } = table.mapping.meaning;
  const { sqlType, isGenerated, isNullableWithDefault } = table.column(name);
  const column = `${table.mapping.name}.${name}`;
  const kind = table.typeOf(name)?.kind;

  if (isGenerated) {
    throw new UserError(
      `${column} is a generated column, which Debezium does not stream.`,
      'Map an ordinary column, or make it one: ALTER TABLE … ALTER COLUMN … DROP EXPRESSION, with a trigger to fill it.',
    );
  }
  if (name === amount.column && !(kind && AMOUNT_KINDS.includes(kind))) {
    throw new UserError(
      `${column} is of type ${sqlType}, which holds no amount.`,
      'Map a numeric, money or integer column.',
    );
  }
  if (name === occurredAt.column && !(kind && TIME_KINDS.includes(kind))) {
    throw new UserError(
      `${column} is of type ${sqlType}, which holds no time.`,
      'Map a timestamptz, timestamp, date or integer column.',
    );
  }
  if (!kind && !isNullFilter(table.mapping.meaning, name)) {
    throw new UserError(
      `${column} is of type ${sqlType}, which cannot be mapped.`,
      'Map a text, number, uuid, enum, boolean or time column.',
    );
  }
  if (format === 'apicurio' && isNullableWithDefault) {
    throw new UserError(
      `${column} is nullable and has a default, and Apicurio's converter would send its NULLs as that default.`,
      "Make it NOT NULL, drop its default, or use JSON or Confluent's converter.",
    );
  }
}
