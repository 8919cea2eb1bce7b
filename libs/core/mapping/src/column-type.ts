/** As much of a Postgres type as it takes to read its values. */
export type ColumnType =
  | { kind: 'decimal'; scale: number | null }
  | { kind: 'timestamp'; precision: number }
  | { kind: 'integer' | 'float' | 'real' | 'timestamptz' | 'date' | 'padded' | 'bytes' | 'text' };

const MONEY_SCALE = 2;

const NOTATIONS: [RegExp, (digits: string | undefined) => ColumnType][] = [
  [/^(?:numeric|decimal)$/, () => ({ kind: 'decimal', scale: null })],
  [
    /^(?:numeric|decimal) ?\(\d+(?:, ?(-?\d{1,3}))?\)$/,
    (scale = '0') => ({ kind: 'decimal', scale: Number(scale) }),
  ],
  [/^money$/, () => ({ kind: 'decimal', scale: MONEY_SCALE })],
  [/^(?:smallint|integer|bigint|int[248]?)$/, () => ({ kind: 'integer' })],
  [/^(?:double precision|float8?)$/, () => ({ kind: 'float' })],
  [/^(?:real|float4)$/, () => ({ kind: 'real' })],
  [/^timestamp(?:tz(?:\(\d\))?|(?:\(\d\))? with time zone)$/, () => ({ kind: 'timestamptz' })],
  [
    /^timestamp(?:\((\d)\))?(?: without time zone)?$/,
    (precision = '6') => ({ kind: 'timestamp', precision: Number(precision) }),
  ],
  [/^date$/, () => ({ kind: 'date' })],
  [/^(?:character|char|bpchar)(?:\(\d+\))?$/, () => ({ kind: 'padded' })],
  [/^bytea$/, () => ({ kind: 'bytes' })],
  [/^(?:text|uuid|boolean|(?:varchar|character varying)(?:\(\d+\))?)$/, () => ({ kind: 'text' })],
];

/** Reads a type as SQL writes it, from the catalog or from a hint. */
export function parseColumnType(sql: string): ColumnType | undefined {
  for (const [pattern, build] of NOTATIONS) {
    const match = pattern.exec(sql.trim().toLowerCase());
    if (match) return build(match[1]);
  }
  return undefined;
}
