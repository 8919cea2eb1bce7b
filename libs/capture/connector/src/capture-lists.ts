import type { TableName } from '@trueup/mapping';
import type { ConnectorConfig } from './kafka-connect';

// Debezium takes names as regular expressions, in lists parted by commas and semicolons.
export const literally = (name: string): string =>
  name.replace(
    /[^\w\u0080-\uffff]/g,
    (char) => `\\x${char.charCodeAt(0).toString(16).padStart(2, '0')}`,
  );

export const tablePattern = ({ schema, table }: TableName): string =>
  `${literally(schema)}\\.${literally(table)}`;

export const capturesTable = (config: ConnectorConfig, { schema, table }: TableName): boolean =>
  passes(config, 'table', `${schema}.${table}`);

/** Those of a table's columns that a connector keeps out of its events. */
export const columnsLeftOut = (
  config: ConnectorConfig,
  { schema, table }: TableName,
  columns: string[],
): string[] => columns.filter((name) => !passes(config, 'column', `${schema}.${table}.${name}`));

function passes(config: ConnectorConfig, kind: 'table' | 'column', name: string): boolean {
  const [included, excluded] = [config[`${kind}.include.list`], config[`${kind}.exclude.list`]];
  if (included) return isListed(included, name) ?? true;
  return !(excluded && isListed(excluded, name));
}

/** Undefined where the list has syntax that only Java knows. */
function isListed(list: string, name: string): boolean | undefined {
  const choices = list.split(/(?<!\\),/).map((pattern) => pattern.trim());
  try {
    return new RegExp(`^(?:${choices.join('|')})$`, 'i').test(name);
  } catch {
    return undefined;
  }
}
