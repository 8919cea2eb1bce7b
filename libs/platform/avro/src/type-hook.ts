import avro from 'avsc';

/** avsc's own long is a double, which fails on every envelope's ts_ns and rounds large ids. */
const bigintLong = avro.types.LongType.__with({
  fromBuffer: (bytes: Buffer) => bytes.readBigInt64LE(),
  toBuffer: (long: bigint) => Buffer.from(BigInt64Array.of(long).buffer),
  fromJSON: BigInt,
  toJSON: String,
  isValid: (long: unknown) => typeof long === 'bigint',
  compare: (a: bigint, b: bigint) => Number(a > b) - Number(a < b),
});

const MAX_VARINT_BYTES = 10;
const BYTES_IN_A_WORD = 4;

/** avsc would build a Buffer for each long, and an envelope has nine of them. */
function readLong(tap: Tap): bigint {
  let [zigzag, word, shift] = [0n, 0, 0n];
  for (let index = 0; index < MAX_VARINT_BYTES; index++) {
    const byte = tap.buf[tap.pos++] ?? 0;
    const place = index % BYTES_IN_A_WORD;
    word |= (byte & 127) << (7 * place);
    if (byte >= 128 && place < BYTES_IN_A_WORD - 1) continue;
    if (byte < 128 && index < BYTES_IN_A_WORD) return BigInt((word >>> 1) ^ -(word & 1));
    zigzag |= BigInt(word) << shift;
    if (byte < 128) return BigInt.asIntN(64, (zigzag >> 1n) ^ -(zigzag & 1n));
    word = 0;
    shift += 28n;
  }
  throw new Error('A long of more than 64 bits');
}

const exactLong = Object.create(bigintLong, { _read: { value: readLong } }) as avro.Type;

interface Tap {
  buf: Buffer;
  pos: number;
  readLong(): number;
  skipLong(): void;
  skipString(): void;
}

interface Reader {
  _read(tap: Tap): unknown;
  _skip(tap: Tap): void;
}

/**
 * avsc believes a collection's stated length, so a few bad bytes could exhaust memory.
 * No mapped column is a collection, so we step over the items and keep none.
 */
function skippedCollection(schema: object, options: avro.ForSchemaOptions): avro.Type {
  const isMap = 'values' in schema;
  const Collection = isMap ? avro.types.MapType : avro.types.ArrayType;
  const type = new Collection(schema as avro.Schema, options) as unknown as avro.Type &
    Record<'valuesType' | 'itemsType', Reader>;
  const item = isMap ? type.valuesType : type.itemsType;
  const _read = (tap: Tap) => {
    for (let count = tap.readLong(); count !== 0; count = tap.readLong()) {
      if (count < 0) tap.skipLong();
      if (!(Math.abs(count) <= tap.buf.length - tap.pos)) throw new Error('truncated buffer');
      for (let left = Math.abs(count); left > 0; left--) {
        const start = tap.pos;
        if (isMap) tap.skipString();
        item._read(tap);
        // Items such as null take no bytes, so the check above does not bound their number.
        if (tap.pos === start) break;
      }
    }
    return isMap ? {} : [];
  };
  return Object.create(type, { _read: { value: _read } }) as avro.Type;
}

export interface RecordSchema {
  name: string;
  namespace?: string;
  fields: { name: string; type: unknown }[];
}

/** Half of an event's values are ones that nothing reads, by the full name of their record. */
const UNREAD: [record: RegExp, fields: string[]][] = [
  [
    /^io\.debezium\.connector\.\w+\.Source$/,
    ['version', 'connector', 'name', 'db', 'ts_us', 'ts_ns'],
  ],
  [/\.Envelope$/, ['ts_ms', 'ts_us', 'ts_ns']],
];

const isFlat = (type: unknown) =>
  [type].flat().every((one) => one === 'null' || one === 'long' || one === 'string');

function markUnread({ namespace, name, fields }: RecordSchema): void {
  const fullName = namespace ? `${namespace}.${name}` : name;
  const unread = UNREAD.find(([record]) => record.test(fullName))?.[1];
  for (const field of unread ? fields : []) {
    if (unread?.includes(field.name) && isFlat(field.type)) field.type = { unread: field.type };
  }
}

function skippedValue(schema: unknown, options: avro.ForSchemaOptions): avro.Type {
  const type = avro.Type.forSchema(schema as avro.Schema, options) as avro.Type & Reader;
  return Object.create(type, { _read: { value: (tap: Tap) => type._skip(tap) } }) as avro.Type;
}

/** Java's Avro lets through namespaces that avsc refuses, such as shop-eu.public.2026_fees. */
const legalName = (name: string) => name.replace(/[^\w.]/g, '_').replace(/(^|\.)(?=\d)/g, '$1_');

/** `onRecord` sees each record's raw schema, whose scales and time units avsc would drop. */
export function typeHook(onRecord: (record: RecordSchema) => void) {
  return (schema: avro.Schema, options: avro.ForSchemaOptions): avro.Type | undefined => {
    const type = typeof schema === 'string' ? schema : (schema as { type?: unknown }).type;
    if (type === 'long') return exactLong;
    const { unread } = schema as { unread?: unknown };
    if (type === undefined && isFlat(unread)) return skippedValue(unread, options);
    if (type === 'array' || type === 'map') return skippedCollection(schema as object, options);
    if (typeof schema === 'string' && legalName(schema) !== schema) {
      return avro.Type.forSchema(legalName(schema), options);
    }
    if (type === 'record') {
      const record = schema as RecordSchema;
      record.name = legalName(record.name);
      record.namespace &&= legalName(record.namespace);
      markUnread(record);
      onRecord(record);
    }
    return undefined;
  };
}
