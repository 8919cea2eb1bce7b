import { UserError } from '@trueup/errors';
import {
  type ColumnType,
  namedColumns,
  NOT_NULL,
  type Parent,
  parentColumn,
  parseColumnType,
  roleOf,
  type TableMapping,
  tableOf,
} from '@trueup/mapping';
import { escapeIdentifier, type Queryable } from '@trueup/postgres';
import { qualified, readColumns } from '../catalog/describe-table';
import type { SourceColumn } from '../interface/catalog';

const TO_MICROSECONDS = 'YYYY-MM-DD"T"HH24:MI:SS.US';

// No parent can have this name.
const OWN_ALIAS = '"own row"';

/** A mapped table as it stands in the source, with SQL for its values and its parents'. */
export class SourceTable<Mapping extends TableMapping = TableMapping> {
  private constructor(
    readonly mapping: Mapping,
    readonly columns: SourceColumn[],
    private readonly parents: Map<Parent, SourceTable>,
  ) {}

  static async describe<Mapping extends TableMapping>(
    source: Queryable,
    mapping: Mapping,
  ): Promise<SourceTable<Mapping>> {
    const columns = await readColumns(source, mapping.table);
    if (columns.length === 0) {
      throw new UserError(
        `The source has no table ${mapping.name}.`,
        'Check its spelling and letter case in the mapping, and the database in TRUEUP_SOURCE_URL.',
      );
    }
    const parents = new Map<Parent, SourceTable>();
    for (const parent of mapping.meaning.parents ?? []) {
      const { table: name, key } = parent;
      const meaning = { key, timezone: mapping.meaning.timezone };
      const keyed = { name, table: tableOf(name), meaning, hints: { types: {} } };
      parents.set(parent, await SourceTable.describe(source, keyed));
    }
    const table = new SourceTable(mapping, columns, parents);
    const { personal = [], cards = [] } = mapping.meaning;
    for (const name of [...namedColumns(mapping.meaning), ...personal, ...cards])
      table.column(name);
    for (const [name, values] of Object.entries(mapping.meaning.when ?? {})) {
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

  /** For a FROM clause: the table, joined to its parents. */
  get from(): string {
    const joins = [...this.parents].map(([{ name, via, key }, table]) => {
      const equalities = key.map((column, index) =>
        this.equality(`${name}.${column}`, via[index] ?? ''),
      );
      return `LEFT JOIN ${table.sqlName} ${escapeIdentifier(name)} ON ${equalities.join(' AND ')}`;
    });
    return [`${this.sqlName} ${OWN_ALIAS}`, ...joins].join(' ');
  }

  /** The ledger finds a parent by its key's text. Like types compare alike, and can use an index. */
  private equality(...names: [string, string]): string {
    const [a, b] = names.map((name) => this.column(name).sqlType);
    const isAlike = a === b || names.every((name) => this.typeOf(name)?.kind === 'integer');
    return names.map((name) => (isAlike ? this.value(name) : `(${this.text(name)})`)).join(' = ');
  }

  /** SQL for a column as it is, within `from`. */
  value(name: string): string {
    const inherited = parentColumn(this.mapping.meaning, name);
    return inherited
      ? `${escapeIdentifier(inherited.parent.name)}.${escapeIdentifier(inherited.column)}`
      : `${OWN_ALIAS}.${escapeIdentifier(name)}`;
  }

  column(name: string): SourceColumn {
    const inherited = parentColumn(this.mapping.meaning, name);
    const parent = inherited && this.parents.get(inherited.parent);
    if (parent) return parent.column(inherited.column);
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

  /** SQL that writes a column's value just as the decoder does. */
  text(name: string): string {
    const [column, role] = [this.value(name), roleOf(this.mapping.meaning, name)];
    if (role === 'filter') return `CASE WHEN ${column} IS NOT NULL THEN '${NOT_NULL}' END`;
    const type = this.typeOf(name);
    const time = (format: string) =>
      `CASE WHEN ${column} >= '0001-01-01' AND isfinite(${column})
            THEN to_char(${column}, '${format}') ELSE ${column}::text END`;
    if (type?.kind === 'timestamptz') return time(`${TO_MICROSECONDS}"Z"`);
    if (type?.kind === 'timestamp') return time(TO_MICROSECONDS);
    if (type?.kind !== 'decimal') return `${column}::text`;
    const isTrimmed = type.scale === null && role !== 'amount';
    return isTrimmed ? `trim_scale(${column})::text` : `${column}::numeric::text`;
  }

  /** SQL for a row's `source_key`. */
  get key(): string {
    const parts = this.mapping.meaning.key.map((name) => this.text(name));
    return parts.length === 1 ? parts.join('') : `array_to_json(ARRAY[${parts.join(', ')}])::text`;
  }
}
