import {
  type ColumnRole,
  type ColumnType,
  NOT_NULL,
  type Rejection,
  roleOf,
  type TableMapping,
} from '@trueup/mapping';
import { type CatalogColumn, type Moment, typeOverTime } from './catalog';
import { DecimalEvidence } from './decimal-evidence';
import { formatAtScale, formatValue } from './format-value';
import { inferTime } from './infer-time';
import { type JsonObject, NumberText, numberText } from './json';
import type { WireType, WireTypes } from './wire-type';

/** What Debezium sends for a large value that an update left alone. */
export const TOAST_PLACEHOLDER = '__debezium_unavailable_value';
const PLACEHOLDERS = new Set([
  TOAST_PLACEHOLDER,
  `\\x${Buffer.from(TOAST_PLACEHOLDER).toString('hex')}`,
]);

const PLAIN: WireType = { kind: 'plain' };
const SENT_AS: Partial<Record<ColumnType['kind'], WireType>> = {
  timestamptz: { kind: 'zoned' },
  timestamp: { kind: 'wall-clock' },
  date: { kind: 'iso-date' },
  float: { kind: 'float' },
  real: { kind: 'real' },
  bytes: { kind: 'bytes' },
};

/** Turns one mapped column's values into text. */
export class ColumnReader {
  readonly evidence: DecimalEvidence;
  /** Set when a reading rested on the catalog, or failed, so that a stale catalog would matter. */
  isInDoubt = false;
  sawFloat = false;
  /** Avro allows fewer characters in a name than Postgres does. */
  readonly avroName: string;
  readonly role: ColumnRole;
  private typeAt: (moment: Moment) => ColumnType | undefined = () => undefined;

  constructor(
    readonly name: string,
    private readonly source: TableMapping,
  ) {
    this.avroName = name.replace(/\W/g, '_').replace(/^\d/, '_$&');
    this.evidence = new DecimalEvidence(source.hints);
    this.role = roleOf(source.meaning, name);
    this.useCatalog(undefined);
  }

  useCatalog(column: CatalogColumn | undefined): void {
    const { types } = this.source.hints;
    const hinted = Object.hasOwn(types, this.name) ? types[this.name] : undefined;
    this.typeAt = hinted || !column ? () => hinted : typeOverTime(column);
  }

  valueIn(row: JsonObject): unknown {
    return row[Object.hasOwn(row, this.name) ? this.name : this.avroName];
  }

  typeIn(wire: WireTypes | undefined): WireType | undefined {
    return wire && (wire.get(this.name) ?? wire.get(this.avroName));
  }

  /** Undefined means that the event left the value out because it did not change. */
  read(
    value: unknown,
    stated: WireType | undefined,
    at: Moment,
  ): string | null | Rejection | undefined {
    if (value === null) return null;
    if (value === TOAST_PLACEHOLDER) return undefined;
    if (this.role === 'filter') return NOT_NULL;

    const type = this.typeAt(at);
    const wire = stated ?? this.infer(value, type);
    if ('reason' in wire) return wire;
    this.sawFloat ||= this.role === 'amount' && (wire.kind === 'float' || wire.kind === 'real');

    const text = formatValue(value, wire);
    if (text === undefined || text.includes('\0') || !text.isWellFormed()) {
      this.isInDoubt = true;
      const detail = `${this.name} holds a value that Postgres could not have sent for its type. Check the mapping and its hints.`;
      return { reason: 'value_unreadable', detail };
    }
    if (wire.kind === 'bytes' && PLACEHOLDERS.has(text)) return undefined;
    if (type?.kind === 'padded') return text.replace(/(?<! ) +$/, '');
    return type?.kind === 'decimal' && this.role !== 'amount'
      ? formatAtScale(text, type.scale)
      : text;
  }

  private infer(value: unknown, type: ColumnType | undefined): WireType | Rejection {
    const sentAs = type && SENT_AS[type.kind];
    if (typeof value === 'string') {
      // Such text is just what a column that has become a timestamptz would send.
      this.isInDoubt ||= type?.kind === 'timestamp' || type?.kind === 'date';
      if (sentAs) return sentAs;
      if (this.role === 'amount' || type?.kind === 'decimal') {
        const wire = this.evidence.infer(this.name, value, type);
        const isOfUnlikelyType = type?.kind === 'integer';
        this.isInDoubt ||= 'reason' in wire || wire.kind === 'decimal' || isOfUnlikelyType;
        return wire;
      }
      return this.role === 'time' && /^\d+-\d\d-\d\dZ$/.test(value) ? { kind: 'iso-date' } : PLAIN;
    }

    const isTime = type
      ? type.kind === 'timestamp' || type.kind === 'date'
      : this.role === 'time' && !this.source.meaning.occurredAt?.unit;
    const count = isTime ? numberText(value) : undefined;
    if (count !== undefined && /^-?\d{1,20}$/.test(count)) {
      return inferTime(this.name, BigInt(count), type, this.source.hints);
    }
    // A NUMERIC sent as a bare number may have been through a double on its way.
    this.sawFloat ||=
      this.role === 'amount' && value instanceof NumberText && value.text.includes('.');
    return sentAs ?? PLAIN;
  }
}
