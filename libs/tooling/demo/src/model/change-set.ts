import type { Row, Rows, Table } from './rows';

export type RowChange =
  | { op: 'insert'; table: Table; row: Row }
  | { op: 'update'; table: Table; key: bigint; row: Row }
  | { op: 'delete'; table: Table; key: bigint };

/** A new key is a negative stand-in until it is written, since only the database can allot one. */
export function isDraftKey(key: bigint): boolean {
  return key < 0n;
}

/** The row changes of one source transaction. */
export class ChangeSet {
  readonly changes: RowChange[] = [];
  private readonly touched = new Set<string>();
  private lastDraftKey = 0n;

  draftKey(): bigint {
    return --this.lastDraftKey;
  }

  insert<T extends Table>(table: T, fields: Omit<Rows[T], 'id'>, id = this.draftKey()): Rows[T] {
    const row = { id, ...fields } as Rows[T];
    this.changes.push({ op: 'insert', table, row });
    return row;
  }

  update<T extends Table>(table: T, row: Rows[T], edit: Partial<Rows[T]>): void {
    this.touched.add(`${table}/${row.id}`);
    this.changes.push({ op: 'update', table, key: row.id, row: { ...row, ...edit } });
  }

  delete<T extends Table>(table: T, row: Rows[T]): void {
    this.touched.add(`${table}/${row.id}`);
    this.changes.push({ op: 'delete', table, key: row.id });
  }

  /** If so, the loaded copy of the row is stale, and nothing more may be decided from it. */
  hasChanged(table: Table, row: Row): boolean {
    return this.touched.has(`${table}/${row.id}`);
  }
}
