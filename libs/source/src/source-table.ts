import {
  type ColumnType,
  isNullFilter,
  mappedColumns,
  NOT_NULL,
  parseColumnType,
  type SourceMapping,
} from '@trueup/mapping';
import { escapeIdentifier, type Queryable } from '@trueup/postgres';
import { UserError } from '@trueup/runtime';
import { qualified, readColumns, type SourceColumn } from './describe-table';

const TO_MICROSECONDS = 'YYYY-MM-DD"T"HH24:MI:SS.US';

/** A mapped table as it stands in the source, with SQL for its values. */
export class SourceTable {
  private constructor(
    readonly mapping: SourceMapping,
    readonly columns: SourceColumn[],
  ) {}

  static async describe(source: Queryable, mapping: SourceMapping): Promise<SourceTable> {
    const columns = await readColumns(source, mapping.table);
    if (columns.length === 0) {
      throw new UserError(
        `The source has no table ${mapping.name}.`,
        'Check its spelling and letter case in the mapping, and the database in TRUEUP_SOURCE_URL.',
      );
    }
    const table = new SourceTable(mapping, columns);
    for (const name of mappedColumns(mapping.meaning)) table.column(name);
    for (const [name, values] of Object.entries(mapping.meaning.when)) {
      const { labels } = table.column(name);
      if (labels.length === 0 || values.some((value) => value === null || labels.includes(value)))
        continue;
      // Both sides would agree that nothing posts, so no reconciliation could notice this.
      throw new UserError(
        `${mapping.name}.${name} is never ${values.join(' or ')}, so no row would post.`,
        `In "when", use its own values: ${labels.join(', ')}.`,
      );
    }
    return table;
  }

  get sqlName(): string {
    return qualified(this.mapping.table);
  }

  column(name: string): SourceColumn {
    const column = this.columns.find((one) => one.name === name);
    if (column) return column;
    throw new UserError(
      `${this.mapping.name} has no column ${name}.`,
      `Map one of: ${this.columns.map((one) => one.name).join(', ')}.`,
    );
  }

  /** Undefined for a type that we cannot read. */
  typeOf(name: string): ColumnType | undefined {
    const { sqlType, isTextual } = this.column(name);
    return parseColumnType(sqlType) ?? (isTextual ? { kind: 'text' } : undefined);
  }

  /** SQL that spells a column's value just as the decoder does. */
  text(name: string): string {
    const column = escapeIdentifier(name);
    if (isNullFilter(this.mapping.meaning, name))
      return `CASE WHEN ${column} IS NOT NULL THEN '${NOT_NULL}' END`;
    const type = this.typeOf(name);
    const time = (format: string) =>
      `CASE WHEN ${column} >= '0001-01-01' AND isfinite(${column})
            THEN to_char(${column}, '${format}') ELSE ${column}::text END`;
    if (type?.kind === 'timestamptz') return time(`${TO_MICROSECONDS}"Z"`);
    if (type?.kind === 'timestamp') return time(TO_MICROSECONDS);
    if (type?.kind !== 'decimal') return `${column}::text`;
    const isTrimmed = type.scale === null && name !== this.mapping.meaning.amount.column;
    return isTrimmed ? `trim_scale(${column})::text` : `${column}::numeric::text`;
  }

  /** SQL for a row's `source_key`. */
  get key(): string {
    const parts = this.mapping.meaning.key.map((name) => this.text(name));
    return parts.length === 1 ? parts.join('') : `array_to_json(ARRAY[${parts.join(', ')}])::text`;
  }
}
