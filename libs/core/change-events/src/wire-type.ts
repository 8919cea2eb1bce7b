import { isDeepStrictEqual } from 'node:util';
import type { TimeUnit } from '@trueup/calendar';
import { isObject, type JsonObject, numberText } from './json';

/** How a column is encoded, as a message's own schema states it. */
export type WireType =
  | { kind: 'decimal'; scale: number }
  | { kind: 'epoch'; unit: TimeUnit }
  | { kind: 'zoned' | 'wall-clock' | 'iso-date' | 'float' | 'real' | 'bytes' | 'plain' };

export type WireTypes = ReadonlyMap<string, WireType>;

const BY_NAME: Record<string, WireType> = {
  'io.debezium.time.Date': { kind: 'epoch', unit: 'days' },
  'org.apache.kafka.connect.data.Date': { kind: 'epoch', unit: 'days' },
  'io.debezium.time.Timestamp': { kind: 'epoch', unit: 'milliseconds' },
  'org.apache.kafka.connect.data.Timestamp': { kind: 'epoch', unit: 'milliseconds' },
  'io.debezium.time.MicroTimestamp': { kind: 'epoch', unit: 'microseconds' },
  'io.debezium.time.NanoTimestamp': { kind: 'epoch', unit: 'nanoseconds' },
  'io.debezium.time.ZonedTimestamp': { kind: 'zoned' },
  'io.debezium.time.IsoTimestamp': { kind: 'wall-clock' },
  'io.debezium.time.IsoDate': { kind: 'iso-date' },
  // Avro's own logical types, and both formats' primitives.
  date: { kind: 'epoch', unit: 'days' },
  'timestamp-millis': { kind: 'epoch', unit: 'milliseconds' },
  'timestamp-micros': { kind: 'epoch', unit: 'microseconds' },
  double: { kind: 'float' },
  float64: { kind: 'float' },
  float: { kind: 'real' },
  float32: { kind: 'real' },
  bytes: { kind: 'bytes' },
};

const DECIMAL = 'org.apache.kafka.connect.data.Decimal';

/** `names` go from the most specific to the least. */
function wireType(names: unknown[], scale: unknown): WireType {
  if (names.includes(DECIMAL) || names.includes('decimal')) {
    const digits = typeof scale === 'string' ? scale : (numberText(scale) ?? '');
    if (/^-?\d{1,3}$/.test(digits)) return { kind: 'decimal', scale: Number(digits) };
  }
  const known = names.find((name) => typeof name === 'string' && Object.hasOwn(BY_NAME, name));
  return BY_NAME[known as string] ?? { kind: 'plain' };
}

const fieldsOf = (schema: unknown): JsonObject[] =>
  isObject(schema) && Array.isArray(schema.fields) ? schema.fields.filter(isObject) : [];

const scaleIn = (parameters: unknown) => (isObject(parameters) ? parameters.scale : undefined);

/** From the `schema` that Kafka Connect's JSON converter sends beside an event. */
export function connectWireTypes(schema: unknown): WireTypes {
  const row = fieldsOf(schema).find(({ field }) => field === 'after') ?? schema;
  return new Map(
    fieldsOf(row).map(({ field, name, type, parameters }) => [
      field as string,
      wireType([name, type], scaleIn(parameters)),
    ]),
  );
}

/** The least schema from which `connectWireTypes` reads these types back. */
export function connectSchema(wire: WireTypes): JsonObject {
  const fields = [...wire].map(([field, type]) => {
    if (type.kind === 'decimal')
      return { field, name: DECIMAL, parameters: { scale: String(type.scale) } };
    const name = Object.keys(BY_NAME).find((one) => isDeepStrictEqual(BY_NAME[one], type));
    return name ? { field, name } : { field };
  });
  return { fields: [{ field: 'after', fields }] };
}

/** From the Avro record that describes the row, as the registry holds it. */
export function avroWireTypes(record: unknown): WireTypes {
  return new Map(
    fieldsOf(record).map(({ name, type }) => {
      const branch: unknown = Array.isArray(type) ? type.find((one) => one !== 'null') : type;
      const schema = isObject(branch) ? branch : { type: branch };
      const scale = schema.scale ?? scaleIn(schema['connect.parameters']);
      return [
        name as string,
        wireType([schema['connect.name'], schema.logicalType, schema.type], scale),
      ];
    }),
  );
}
